"""The rules of the manual's table, one file each.

A rule of order has `faults`. A rule of time is a `TimeRule`: it lists the gaps between actions that
it limits, and `judgement` finds those that are missed.
"""
