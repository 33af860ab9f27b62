/* --help, from the tables of commands and options. */
#pragma once

#include "station/cli/commands/table.h"

#include <stdio.h>

/* The commands whose first word is `group`, or for NULL all of them. */
void pb_help_list(FILE *stream, const char *group);

void pb_help_command(const PbCommand *command);

/* "panelbench run --station FILE ...". The caller frees it. */
char *pb_help_usage(const PbCommand *command);

/* The names of its options. The caller frees them. */
GStrv pb_help_options(const PbCommand *command);
