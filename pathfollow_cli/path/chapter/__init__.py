"""The chapter's methods, for study: the inequality form, four step rules, and their theory."""
