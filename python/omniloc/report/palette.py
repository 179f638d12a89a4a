"""Colours. Warehouses, gains and losses take Okabe and Ito's, which the colour-blind can tell apart."""

NAVY, BLUE, SKY, GREEN, ORANGE, RED = "#1F3A5F", "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#C8442F"
GREY, RULE, PALE, INPUT = "#5F6B7A", "#D5DAE1", "#EEF2F7", "#FFFBEA"
INK, BORDER, GAIN, LOSS = "#1B2430", "#B8C0CC", BLUE, "#D55E00"
PASSED_OVER = "#8C97A6"
WAREHOUSES = (BLUE, LOSS, GREEN, "#CC79A7", ORANGE, SKY, "#444444")
