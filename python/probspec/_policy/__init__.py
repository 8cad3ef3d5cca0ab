"""Policies in all their forms, for `Mdp.induce` and `rollout`.

`choices` reads what a policy gives in one state, and `tables` the policies that are data. `agent` asks one
policy of any form, and `joint` one for each of several agents. `listed` shows them the states of an MDP
that was made in Python.
"""
