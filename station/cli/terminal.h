/* The terminal as the engine's user interface: progress and prompts on standard error, and lines
 * from the keyboard or a scanner. At a real terminal, input that came before a prompt is no answer
 * to it. A pipe is a script's, and every line of it counts. */
#pragma once

#include "common/clock.h"
#include "instruments/driver/ui.h"
#include "limits/model.h"

typedef struct {
    PbUi ui;
    PbClock clock;
    int prompt_fd;         /* where answers to prompts come from; -1 for nowhere */
    bool after_cr;         /* an LF that comes next belongs to the last line */
    bool has_scanned;      /* serials come from a person at the terminal */
    bool shows_progress;   /* a line of it is on the screen */
    int64_t last_word_us;  /* when a log, which is no screen, was last told of progress */
    int64_t last_input_us; /* when the latest line or key came */
    GQueue pasted;         /* lines that came at once with a scan; NULL among them is Ctrl-D */
    GHashTable *said;      /* hashes of warnings; may be NULL */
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

/* The next line of standard input that is not blank, asked for by `prompt` on a terminal. */
char *pb_terminal_scan(PbTerminal *terminal, const char *prompt);

/* Drops what was typed or scanned at a terminal while a unit was tested, and says so. */
void pb_terminal_ignore_scans(PbTerminal *terminal);

/* Whether prompts are answered at a real terminal. */
bool pb_terminal_has_person(const PbTerminal *terminal);

/* Whether that person presses `key`, in either letter case, and alone: a scan is no key. */
bool pb_terminal_confirm(PbTerminal *terminal, const char *prompt, char key);

/* A line that a terminal does not show. NULL as for pb_terminal_read_line(). */
char *pb_terminal_ask_secret(PbTerminal *terminal, const char *prompt);

/* A few words from the operator; NULL for none. A line that could be one of the model's serials is
 * a stray scan, and is asked for again. */
char *pb_terminal_ask_text(PbTerminal *terminal, const char *prompt, const PbModel *model);

/* Whether this is the first time that it is asked of that text. */
bool pb_terminal_is_news(PbTerminal *terminal, const char *text);
