"""Why a schedule is off the optimum. `entry` splits its gap, and `changes` finds remedies."""
