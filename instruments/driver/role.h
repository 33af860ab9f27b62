/* The parts that instruments play on a bench. */
#pragma once

typedef enum {
    PB_ROLE_METER,
    PB_ROLE_SECOND_METER,
    PB_ROLE_WAVEFORM,
    PB_ROLE_PATTERN,
    PB_ROLE_STAGE,
    PB_ROLE_GONIOMETER,
    PB_ROLE_SUPPLY,
    PB_ROLE_COUNT,
} PbRole;

/* These are the sections of a station file. */
extern const char *const PB_ROLE_NAMES[];
