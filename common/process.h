/* Telling whether the program that began something is still there. */
#pragma once

#include <stdbool.h>

/* A name for this process that no other has had, before or after a restart of the machine. The
 * caller frees it. */
char *pb_process_name(void);

/* False for NULL. */
bool pb_process_is_running(const char *name);
