#include "station/cli/terminal.h"

#include "common/text/text.h"
#include "instruments/links/descriptor.h"
#include "station/cli/keyboard.h"
#include "station/cli/text_table.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { MAX_LINE_BYTES = 1000, MAX_STRAY_LINES = 100, LOG_EVERY_S = 30, BAR_WIDTH = 16 };

/* Longer than a switch bounces, and than a scanner takes from one character to the next. */
enum { QUIET_US = 250 * 1000 };

void pb_terminal_wipe(PbTerminal *terminal) {
    if (terminal->shows_progress)
        fputs("\r\033[K", stderr);
    terminal->shows_progress = false;
}

static void show_progress(PbUi *ui, const PbProgress *progress) {
    PbTerminal *const terminal = (PbTerminal *)ui;
    if (isatty(STDERR_FILENO)) {
        const int filled = (int)(BAR_WIDTH * progress->done / MAX(progress->total, 1));
        /* With wrapping off, a long line cannot leave its start behind. */
        fprintf(stderr, "\r\033[?7l%s [%-*.*s] %zu/%zu %s\033[K\033[?7h", progress->serial,
                BAR_WIDTH, filled, "################", progress->done, progress->total,
                progress->activity);
        terminal->shows_progress = true;
    } else if (pb_clock_deadline_us(&terminal->clock, -LOG_EVERY_S) > terminal->last_word_us) {
        fprintf(stderr, "%s: %s\n", progress->serial, progress->activity);
        terminal->last_word_us = pb_clock_now_us(&terminal->clock);
    }
}

/* A byte at a time, so that nothing is taken from the input that belongs to a later line. */
char *pb_terminal_read_line(PbTerminal *terminal, int fd) {
    g_autoptr(GString) line = g_string_new(NULL);
    char byte = 0;
    while (fd >= 0 && pb_descriptor_wait(fd, POLLIN, &terminal->clock, G_MAXINT64 / 2, NULL)) {
        const bool at_end = read(fd, &byte, 1) != 1;
        if (at_end && line->len == 0)
            break;
        terminal->last_input_us = g_get_monotonic_time();
        const bool follows_cr = terminal->after_cr;
        terminal->after_cr = !at_end && byte == '\r';
        if (!at_end && byte == '\n' && follows_cr)
            continue;
        if (at_end || byte == '\n' || byte == '\r')
            return g_strdup(line->str);
        if (line->len < MAX_LINE_BYTES)
            g_string_append_c(line, byte ? byte : '\001');
    }
    return NULL;
}

/* Drops input until there has been quiet: the LF after a scanner's CR, a bounce, a key held down.
 */
static void drop_until_quiet(PbTerminal *terminal) {
    if (!pb_terminal_has_person(terminal))
        return;
    g_queue_clear_full(&terminal->pasted, g_free);
    while (pb_clock_check_stop(&terminal->clock, NULL) &&
           pb_keyboard_has_input(terminal->prompt_fd,
                                 terminal->last_input_us + QUIET_US - g_get_monotonic_time()) &&
           tcflush(terminal->prompt_fd, TCIFLUSH) == 0)
        terminal->last_input_us = g_get_monotonic_time();
    tcflush(terminal->prompt_fd, TCIFLUSH);
}

static char *next_line(PbTerminal *terminal, int fd) {
    return g_queue_is_empty(&terminal->pasted) || !pb_clock_check_stop(&terminal->clock, NULL)
               ? pb_terminal_read_line(terminal, fd)
               : g_queue_pop_head(&terminal->pasted);
}

bool pb_terminal_has_person(const PbTerminal *terminal) {
    return isatty(terminal->prompt_fd);
}

/* A stray scan must never pass for "done". */
static bool ask(PbUi *ui, const PbQuestion *question, GError **error) {
    PbTerminal *const terminal = (PbTerminal *)ui;
    pb_terminal_wipe(terminal);
    fflush(stdout);
    drop_until_quiet(terminal);
    g_autofree char *text = g_strconcat(question->text, " Then press Enter (q gives up).", NULL);
    pb_print_wrapped(stderr, "", text);
    for (int strays = 0; strays < MAX_STRAY_LINES; strays++) {
        g_autofree char *line = pb_terminal_read_line(terminal, terminal->prompt_fd);
        if (!line)
            break;
        g_autofree char *answer = pb_text_excerpt(line);
        const int word =
            pb_text_index(answer, (const char *const[]){"q", "quit", "", "y", "yes", "ok", NULL});
        if (word >= 0)
            return word > 1 || pb_fail(error, PB_ERROR_ABORTED, "the operator gave up.");
        drop_until_quiet(terminal);
        fprintf(stderr, "\"%s\" is no answer. Press Enter alone.\n", answer);
    }
    return pb_clock_check_stop(&terminal->clock, error) &&
           pb_fail(error, PB_ERROR_ABORTED,
                   "nobody answered \"%s\" Run this at a terminal, or set unattended = true under "
                   "[station].",
                   question->text);
}

PbTerminal pb_terminal_make(const atomic_bool *stop, bool input_is_taken) {
    const bool is_free = !input_is_taken || isatty(STDIN_FILENO);
    return (PbTerminal){.ui = {show_progress, ask},
                        .clock.stop = stop,
                        .prompt_fd =
                            is_free ? STDIN_FILENO : open("/dev/tty", O_RDONLY | O_CLOEXEC),
                        .last_word_us = g_get_monotonic_time()};
}

void pb_terminal_clear(PbTerminal *terminal) {
    pb_terminal_wipe(terminal);
    g_queue_clear_full(&terminal->pasted, g_free);
    g_clear_pointer(&terminal->said, g_hash_table_unref);
    if (terminal->prompt_fd > STDIN_FILENO)
        close(terminal->prompt_fd);
}

/* The lines of a burst, whose last may have no end. */
static GStrv lines_of(const char *burst) {
    return g_strsplit_set(burst, "\r\n\004", -1);
}

/* Several lines at once are a pasted list, unless all that follows the first is blank. */
static void keep_pasted(PbTerminal *terminal) {
    g_autofree char *burst = pb_keyboard_read_burst(STDIN_FILENO);
    g_auto(GStrv) lines = lines_of(burst);
    const char *end = burst;
    for (size_t i = 0; burst[strspn(burst, "\r\n")] && lines[i]; i++, end++) {
        end += strlen(lines[i]);
        if (*end || *lines[i])
            g_queue_push_tail(&terminal->pasted, *end == '\004' ? NULL : g_strdup(lines[i]));
    }
}

static char *read_typed_scan(PbTerminal *terminal, const char *prompt) {
    struct termios before;
    const bool is_raw = g_queue_is_empty(&terminal->pasted) &&
                        pb_keyboard_change_modes(STDIN_FILENO, ICANON | ECHO, &before);
    fputs(prompt, stderr);
    if (!is_raw)
        return next_line(terminal, STDIN_FILENO);
    char *const line = pb_keyboard_read_scan(STDIN_FILENO, &terminal->clock);
    keep_pasted(terminal);
    terminal->last_input_us = g_get_monotonic_time();
    tcsetattr(STDIN_FILENO, TCSANOW, &before);
    return line;
}

char *pb_terminal_scan(PbTerminal *terminal, const char *prompt) {
    terminal->has_scanned = isatty(STDIN_FILENO);
    for (;;) {
        g_autofree char *line = terminal->has_scanned
                                    ? read_typed_scan(terminal, prompt)
                                    : pb_terminal_read_line(terminal, STDIN_FILENO);
        if (!line && terminal->has_scanned)
            fputc('\n', stderr);
        if (!line || *g_strstrip(line))
            return g_steal_pointer(&line);
    }
}

void pb_terminal_ignore_scans(PbTerminal *terminal) {
    struct termios before;
    if (!terminal->has_scanned || !pb_keyboard_change_modes(STDIN_FILENO, ICANON, &before))
        return;
    g_autofree char *burst = pb_keyboard_read_burst(STDIN_FILENO);
    tcsetattr(STDIN_FILENO, TCSANOW, &before);
    g_auto(GStrv) lines = lines_of(burst);
    for (size_t i = 0; lines[i]; i++) {
        g_autofree char *scan = pb_text_excerpt(g_strstrip(lines[i]));
        if (*scan)
            fprintf(stderr, "\"%s\" came during the test, and is ignored. Scan it again.\n", scan);
    }
    if (strchr(burst, '\004'))
        g_queue_push_tail(&terminal->pasted, NULL);
}

bool pb_terminal_confirm(PbTerminal *terminal, const char *prompt, char key) {
    const int fd = terminal->prompt_fd;
    struct termios before;
    fflush(stdout);
    drop_until_quiet(terminal);
    if (!pb_keyboard_change_modes(fd, ICANON | ECHO, &before))
        return false;
    pb_print_wrapped(stderr, "", prompt);
    g_autoptr(GString) keys = g_string_new(NULL);
    char byte = 0;
    bool has_key = pb_descriptor_wait(fd, POLLIN, &terminal->clock, G_MAXINT64 / 2, NULL);
    while (has_key && keys->len < MAX_LINE_BYTES && read(fd, &byte, 1) == 1) {
        g_string_append_c(keys, byte);
        has_key = pb_keyboard_has_input(fd, QUIET_US);
    }
    tcsetattr(fd, TCSAFLUSH, &before);
    if (strlen(g_strstrip(keys->str)) > 1)
        fputs("That was a scan, and is ignored. Scan it again.\n", stderr);
    return strlen(keys->str) == 1 && g_ascii_tolower(keys->str[0]) == key;
}

char *pb_terminal_ask_secret(PbTerminal *terminal, const char *prompt) {
    struct termios before;
    drop_until_quiet(terminal);
    if (!pb_keyboard_change_modes(terminal->prompt_fd, ECHO, &before))
        return pb_terminal_read_line(terminal, terminal->prompt_fd);
    fputs(prompt, stderr);
    char *const line = pb_terminal_read_line(terminal, terminal->prompt_fd);
    tcsetattr(terminal->prompt_fd, TCSAFLUSH, &before);
    fputc('\n', stderr);
    return line;
}

char *pb_terminal_ask_text(PbTerminal *terminal, const char *prompt, const PbModel *model) {
    for (;;) {
        if (g_queue_is_empty(&terminal->pasted))
            drop_until_quiet(terminal);
        fputs(prompt, stderr);
        g_autofree char *line = next_line(terminal, terminal->prompt_fd);
        if (!line || !pb_text_check_label("text", g_strstrip(line), NULL))
            return NULL;
        if (!(model->serial_regex ? g_regex_match(model->serial_regex, line, 0, NULL)
                                  : g_regex_match_simple("^\\S*\\d{4}\\S*$", line, 0, 0)))
            return g_steal_pointer(&line);
        fputs("That looks like a serial. ", stderr);
    }
}

bool pb_terminal_is_news(PbTerminal *terminal, const char *text) {
    terminal->said = terminal->said ? terminal->said : g_hash_table_new(NULL, NULL);
    return g_hash_table_add(terminal->said, GUINT_TO_POINTER(g_str_hash(text)));
}
