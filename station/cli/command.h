/* What a command is. Each folder of commands/ has one group of them. */
#pragma once

#include "station/cli/invocation.h"

/* Does its work, with results on standard output and all else on standard error. */
typedef bool PbCommandFunction(PbInvocation *invocation, GError **error);

typedef struct {
    const char *name;                /* one word or two */
    const char *operand;             /* its placeholder: [OPTIONAL], MANY...; NULL for none */
    const char *required, *optional; /* options, between spaces */
    const char *summary;
    const char *example; /* what follows its name */
    PbCommandFunction *run;
} PbCommand;

/* Both lists end in a row whose name is NULL. */
struct PbCommandGroup {
    const char *title;
    const PbCommand *commands;
    const PbOption *options; /* those that no other group takes; the rest are in options.c */
};

/* Options that any command takes, and sets that several take. */
#define PB_COMMON_OPTIONS "db json encoding help"
#define PB_SIMULATION_OPTIONS " defect defect-rate seed lie lie-from"
#define PB_TESTING_OPTIONS \
    "operator plan only reason waive temperature lamp-ma db json trace " \
    "paced" PB_SIMULATION_OPTIONS
#define PB_FILTER_OPTIONS "serial lot model at origin since until"
#define PB_LETTERHEAD_OPTIONS " company logo paper"

/* The n-th of all the groups' commands, and NULL after the last. */
const PbCommand *pb_command_at(const PbInvocation *invocation, size_t index);
