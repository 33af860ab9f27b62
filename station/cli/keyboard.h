/* A real terminal's input, key by key, where it matters when each key came. */
#pragma once

#include "common/clock.h"

#include <termios.h>

/* Turns those local modes off. False if it is no terminal; else *before restores it. */
bool pb_keyboard_change_modes(int fd, tcflag_t off, struct termios *before);

bool pb_keyboard_has_input(int fd, int64_t wait_us);

/* The rest need ICANON off. */

/* What has come, and what follows it without a pause, so that no scan is cut in two. Ctrl-D is the
 * byte 4. The caller frees it. */
char *pb_keyboard_read_burst(int fd);

/* A line, echoed to standard error if that is a terminal. Keys that were pressed a second or more
 * before a scanner's burst are left out. Where there is no telling, it says so and gives "". NULL
 * on Ctrl-D and on a stop. The caller frees it. */
char *pb_keyboard_read_scan(int fd, PbClock *clock);
