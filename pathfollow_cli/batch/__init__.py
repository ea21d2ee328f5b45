"""Many models, each solved in a worker process and reported in one line of JSON.

inputs -> results_file (what is finished) -> local or cluster -> pool -> worker -> results
"""
