"""From an instance and a goal to a checked result, or to a checked front.

A goal becomes one or more minimisations: one for a plain goal, one for each ideal and then the
index (`index`), or one for each stage (`lexicographic`). They start from a plan that meets the
`deadlines`. A `Runner` hands each to the chosen method (`methods`), and only the checker's numbers
reach the result. Start reading in `entry`.
"""
