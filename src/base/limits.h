/* Hard limits, far above real use. They turn runaway input into a quick refusal. */
#pragma once

enum {
    LIMIT_FILE_BYTES = 1 << 29,
    LIMIT_INCLUDE_DEPTH = 64,
    LIMIT_INCLUDES = 20000,
    LIMIT_SUBCIRCUIT_DEPTH = 100,
    LIMIT_EXPRESSION_DEPTH = 500,
    LIMIT_EXPRESSION_STEPS = 1000000,
    LIMIT_ELEMENTS = 2000000,
    LIMIT_CONDUCTORS = 512,
    LIMIT_PATTERN_BITS = 1 << 26,
    LIMIT_OUTPUT_ROWS = 2000000000,
};
