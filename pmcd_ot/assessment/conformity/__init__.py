"""Holding a case to the conditions of the model code, which `catalogue/conditions.yaml` lists.

`facts` says which conditions apply. `findings` collects from the other modules the notices of those that are not met,
unless a part or `dam/gaps.py` gives them. `outcomes` makes the table from the facts and all notices.
"""
