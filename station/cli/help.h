/* --help, from the tables of commands and options. */
#pragma once

#include "station/cli/command.h"

#include <stdio.h>

/* The commands whose first word is that one, or for NULL all of them. */
void pb_help_list(const PbInvocation *invocation, FILE *stream, const char *first_word);

void pb_help_command(const PbInvocation *invocation, const PbCommand *command);

/* "panelbench run --station FILE ...". The caller frees it. */
char *pb_help_usage(const PbInvocation *invocation, const PbCommand *command);

/* The names of its options. The caller frees them. */
GStrv pb_help_options(const PbCommand *command);
