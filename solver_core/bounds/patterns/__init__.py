"""The configuration LP with every job large and no size rounded to a class: for closing last gaps.

A pattern is a set of jobs on one machine. One knapsack table per type serves all its speeds and
all makespans, which suits a few hundred different jobs at most.
"""
