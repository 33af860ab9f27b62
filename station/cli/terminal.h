/* The terminal as the engine's front: progress and prompts on standard error, and lines from the
 * keyboard or a scanner. */
#pragma once

#include "common/clock.h"
#include "common/front.h"

typedef struct {
    PbFront front;
    PbClock clock;
    int prompt_fd;        /* where answers to prompts come from; -1 for nowhere */
    bool after_cr;        /* an LF that comes next belongs to the last line */
    bool shows_progress;  /* a line of it is on the screen */
    int64_t last_word_us; /* when a log, which is no screen, was last told of progress */
} PbTerminal;

/* With `input_is_taken`, standard input carries something else unless it is a terminal, and prompts
 * are answered on the controlling terminal. */
PbTerminal pb_terminal_make(const atomic_bool *stop, bool input_is_taken);
void pb_terminal_clear(PbTerminal *terminal);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbTerminal, pb_terminal_clear)

/* Takes the line of progress off the screen. */
void pb_terminal_wipe(PbTerminal *terminal);

/* The next line, without its CR or LF, cut at 1000 bytes. NULL at the end of the input and after a
 * Ctrl-C. The caller frees it. */
char *pb_terminal_read_line(PbTerminal *terminal, int fd);
