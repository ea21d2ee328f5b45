"""Many models, each solved in a worker process and reported in one line of JSON.

inputs -> ledger (what is finished) -> local or cluster -> pool -> worker -> results
"""
