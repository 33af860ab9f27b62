/* This process: its name, its account, and the signals that stop it. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

/* A name for this process that no other has had, before or after a restart of the machine. The
 * caller frees it. */
char *pb_process_name(void);

/* False for NULL. */
bool pb_process_is_running(const char *name);

/* The system account that runs the program, such as "lee" or "root (sudo by lee)". The text lives
 * as long as the program. */
const char *pb_process_account(void);

/* From here on, a signal that asks the program to end only sets the flag, so that the bench can
 * switch the panel off first. SIGHUP stays ignored if it was, as under nohup. */
const atomic_bool *pb_process_catch_stop_signals(void);
