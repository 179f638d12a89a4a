"""What the fast method trades against what. None of it can make a bound untrue or a plan invalid.

Effort is counted in steps, nodes and lanes, and never in seconds, so that every run takes the same path.
"""

# ---- Bounding
# Up to this many lanes over all sizes, the first program takes every size at once, with no rough start.
LANES_FOR_ALL_AT_ONCE = 8_000
# Subgradient steps of the rough start. More give the first program a better choice of sites.
ROUGH_STEPS = 25
# Schedules that join the program in one turn. More mean fewer turns, and a larger program.
SCHEDULES_PER_TURN = 10
# A region's program is solved to this share of its distance from the cutoff. Less gives fewer, slower nodes.
ACCURACY = 0.03
# A program with more lanes than this is held in single precision, which is twice as fast and less exact.
LANES_FOR_SINGLE_PRECISION = 30_000
# The share of a lane that one step must leave. Less moves faster, and more often too far.
LEAST_LEFT = 0.25
# Markets at the margin of a knapsack that are kept whole. Each one more doubles that step's work.
WHOLE_MARKETS_PER_SLOT = 10
# With more markets than this to a warehouse, splitting a few loses little, and exact knapsacks do not pay.
FEW_MARKETS_PER_WAREHOUSE = 40

# ---- Branching
# Grades of size whose warehouses are counted, to branch on. More give finer cuts that each matter less.
GRADES = 6
GF = 1
WARM = 0.2
EDGE = 0.1
STOP = 0.3
MORE = 0.25
EXP = 2
SITEW = 1
# A count this far from whole is cut before any site is. Nearer, one side of the cut would hardly change.
DOUBT_FOR_A_CUT_ON_COUNT = 0.005
# How often a region's likeliest network is packed. More often finds plans sooner, and bounds later.
NODES_BETWEEN_TRIES = 4
# A search this long, or one with this many lanes, gains by walking to neighbouring networks.
NODES_BEFORE_WALKING, LANES_FOR_WALKING_AT_ONCE = 20, 200_000
# With no plan after this much work, CBC is asked whether there is one. Sooner wastes time on hard cases.
WORK_BEFORE_ASKING_IF_FEASIBLE = 300
# A network gets a plan at once if its bound is this share of the way from the cutoff to the best bound.
PROMISE_FOR_A_PLAN = 0.3
# Nodes that each year's own tree gets before the tree over all years starts.
HEAD_START_FOR_CHAINS = 10
# Then the two share the work evenly, unless the chains' bound is the worse: their work then counts this much.
HANDICAP_WHEN_BEHIND = 4
# A network still open after this many rounds gets only half of the work, so that better ones are found.
ROUNDS_BEFORE_STUBBORN = 4

# ---- Packing. Each round doubles the effort.
# Lanes looked at, beyond each market's best, for a unit of effort. Fewer are quicker, and prove less.
LANES_FOR_BEAM, LANES_FOR_CBC = 500, 2_000
# Cells in a knapsack's table, for a unit of effort and at most. More blur the loads less.
CELLS, MOST_CELLS = 512, 2_048
# Partial assignments in the beam, for effort squared, and at most. Time and memory grow with them.
WIDTH, MOST_WIDTH = 128, 500_000
# With more warehouses than this, the beam finishes them one by one, and not the largest markets first.
WAREHOUSES_FOR_LARGEST_FIRST = 6
# Markets that CBC keeps whole, and its nodes, for a unit of effort. More prove more, and take longer.
WHOLE_MARKETS_FOR_CBC, NODES_FOR_CBC = 20, 1_000
# Shares of the tolerance: how finely a knapsack is solved, and the loss up to which a lane counts as cheap.
# Less gets nearer to the best plan, and misses it more often.
CLOSE, CHEAP = 0.1, 0.01
# Sets of moves that one warehouse's knapsack carries on. More do better where markets tie, and take longer.
SETS_TO_PROVE, SETS_TO_FILL = 2_000, 500
# Assignments that are steered at once, for a unit of effort. More fit better, and take longer.
STEERED = 96
# Markets × warehouses², past which steering would take too much memory.
CELLS_FOR_STEERING = 4_000_000
# Moves from which pairs are tried when trading. The work grows with its square.
MOVES_TO_PAIR = 120
FIRST = 1
