"""From an instance and a goal to a checked result, or to a checked front.

A goal becomes one or more minimisations: one for a plain goal, one for each time ideal and then
the index (`index`), or one for each stage (`lexicographic`). A `Runner` hands each to the chosen
method (`methods`), and only the checker's numbers reach the result. Start reading in `entry`.
"""
