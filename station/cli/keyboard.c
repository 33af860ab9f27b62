#include "station/cli/keyboard.h"

#include "instruments/links/descriptor.h"

#include <poll.h>
#include <stdio.h>
#include <unistd.h>

enum { END_OF_INPUT = 4, ERASE_LINE = 21, DELETE = 127 };
enum { MAX_SCAN_BYTES = 1000, MAX_BURST_BYTES = 1 << 20 };

/* As on the page: a scanner's mean time from one character to the next is less than the first, and
 * none stalls for the last in the middle of a label. */
enum { BURST_US = 60 * 1000, PAUSE_US = 300 * 1000, STALE_US = 1000 * 1000 };

bool pb_keyboard_change_modes(int fd, tcflag_t off, struct termios *before) {
    if (tcgetattr(fd, before) != 0)
        return false;
    struct termios changed = *before;
    changed.c_lflag &= ~off;
    changed.c_cc[VMIN] = 1;
    changed.c_cc[VTIME] = 0;
    return tcsetattr(fd, TCSANOW, &changed) == 0;
}

bool pb_keyboard_has_input(int fd, int64_t wait_us) {
    struct pollfd waiting = {.fd = fd, .events = POLLIN};
    return poll(&waiting, 1, (int)(MAX(wait_us, 0) / 1000)) > 0 && waiting.revents == POLLIN;
}

/* Linux keeps a Ctrl-D that was typed while ICANON was on as a NUL. */
static char read_key(int fd) {
    char byte = 0;
    if (read(fd, &byte, 1) != 1 || !byte)
        return END_OF_INPUT;
    return byte;
}

char *pb_keyboard_read_burst(int fd) {
    GString *const keys = g_string_new(NULL);
    while (keys->len < MAX_BURST_BYTES && pb_keyboard_has_input(fd, keys->len > 0 ? BURST_US : 0))
        g_string_append_c(keys, read_key(fd));
    return g_string_free(keys, FALSE);
}

typedef struct {
    char text[MAX_SCAN_BYTES + 1];
    int64_t times_us[MAX_SCAN_BYTES + 1]; /* of each byte, and then of the line's end */
    size_t length;
} Line;

static void echo(const char *text, size_t length) {
    if (isatty(STDERR_FILENO))
        fwrite(text, 1, length, stderr);
}

static void erase_character(Line *line) {
    const char *const last = g_utf8_find_prev_char(line->text, line->text + line->length);
    line->length = last ? (size_t)(last - line->text) : 0;
    echo("\b \b", 3);
}

static void edit(Line *line, char key) {
    if (key == DELETE || key == '\b' || key == ERASE_LINE) {
        for (bool erases = true; erases && line->length > 0; erases = key == ERASE_LINE)
            erase_character(line);
    } else if (line->length < MAX_SCAN_BYTES) {
        line->text[line->length++] = key;
        echo(g_ascii_iscntrl(key) ? "?" : &key, 1);
    }
}

static char *scan_in(const Line *line) {
    const int64_t *const times_us = line->times_us;
    size_t start = line->length;
    while (start > 0 && times_us[start] - times_us[start - 1] < PAUSE_US)
        start--;
    const size_t count = line->length - start;
    if (start == 0 || count < 2 ||
        times_us[line->length] - times_us[start] >= (int64_t)count * BURST_US)
        return g_strndup(line->text, line->length);
    const bool is_stale = times_us[start] - times_us[start - 1] >= STALE_US;
    fputs(is_stale ? "What was typed before the scan is left out.\n"
                   : "A key was pressed just before the scan. Scan it again.\n",
          stderr);
    return g_strndup(line->text + start, is_stale ? count : 0);
}

char *pb_keyboard_read_scan(int fd, PbClock *clock) {
    Line line = {0};
    while (pb_descriptor_wait(fd, POLLIN, clock, G_MAXINT64 / 2, NULL)) {
        const char key = read_key(fd);
        line.times_us[line.length] = g_get_monotonic_time();
        if (key == END_OF_INPUT)
            break;
        if (key == '\n' || key == '\r') {
            echo("\n", 1);
            return scan_in(&line);
        }
        edit(&line, key);
    }
    return NULL;
}
