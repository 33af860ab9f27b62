#include "instruments/links/serial.h"

#include "instruments/links/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static speed_t speed_of(int baud) {
    static const struct {
        int baud;
        speed_t speed;
    } SPEEDS[] = {{300, B300},      {600, B600},       {1200, B1200},     {2400, B2400},
                  {4800, B4800},    {9600, B9600},     {19200, B19200},   {38400, B38400},
                  {57600, B57600},  {115200, B115200}, {230400, B230400}, {460800, B460800},
                  {921600, B921600}};
    for (size_t i = 0; i < G_N_ELEMENTS(SPEEDS); i++)
        if (SPEEDS[i].baud == baud)
            return SPEEDS[i].speed;
    return B0;
}

bool pb_serial_parse_option(const char *option, PbSerialSettings *settings) {
    guint64 baud = 0;
    if (g_ascii_string_to_unsigned(option, 10, 1, 1000000, &baud, NULL)) {
        settings->baud = (int)baud;
        return speed_of(settings->baud) != B0;
    }
    if (g_regex_match_simple("^[78][NEO][12]$", option, G_REGEX_CASELESS, 0)) {
        settings->data_bits = option[0] - '0';
        settings->parity = g_ascii_toupper(option[1]);
        settings->stop_bits = option[2] - '0';
        return true;
    }
    settings->rts_cts = g_ascii_strcasecmp(option, "rtscts") == 0;
    return settings->rts_cts || g_ascii_strcasecmp(option, "noflow") == 0;
}

void pb_serial_apply(const PbSerialSettings *settings, struct termios *terminal) {
    terminal->c_iflag = INPCK;
    terminal->c_oflag = 0;
    terminal->c_lflag = 0;
    terminal->c_cflag = CLOCAL | CREAD | (settings->data_bits == 7 ? CS7 : CS8);
    terminal->c_cflag |= settings->parity != 'N' ? PARENB : 0;
    terminal->c_cflag |= settings->parity == 'O' ? PARODD : 0;
    terminal->c_cflag |= settings->stop_bits == 2 ? CSTOPB : 0;
    terminal->c_cflag |= settings->rts_cts ? CRTSCTS : 0;
    terminal->c_cc[VMIN] = 1;
    terminal->c_cc[VTIME] = 0;
    cfsetspeed(terminal, speed_of(settings->baud));
}

static bool fail_to_open(int cause, GError **error) {
    if (cause == EACCES || cause == EPERM)
        return pb_fail(error, PB_ERROR_NO_ACCESS,
                       "this user may not open the port. Add the user to the group dialout, and "
                       "log in again.");
    if (cause == EBUSY || cause == EWOULDBLOCK)
        return pb_fail(error, PB_ERROR_BUSY,
                       "another program has the port. Close it: `fuser -v` on the port names it.");
    if (cause == ENOTTY || cause == EISDIR)
        return pb_fail(error, PB_ERROR_GONE, "that is not a serial port. Correct the address.");
    return pb_fail(error, PB_ERROR_GONE,
                   "cannot open the port (%s). Check the cable, the power and the address.",
                   g_strerror(cause));
}

static bool is_pseudo_terminal(int fd) {
    struct stat status;
    return fstat(fd, &status) == 0 && major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static bool set_up(int fd, PbSerialSettings settings, GError **error) {
    struct termios terminal;
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 || tcgetattr(fd, &terminal) != 0)
        return fail_to_open(errno, error);
    if (is_pseudo_terminal(fd)) {
        /* It has no frames, refuses to be told twice, and would stay exclusive after the close. */
        settings.data_bits = 8;
        settings.parity = 'N';
    } else {
        const int lines = TIOCM_RTS | TIOCM_DTR;
        ioctl(fd, TIOCEXCL);
        ioctl(fd, TIOCMBIS, &lines);
    }
    pb_serial_apply(&settings, &terminal);
    if (tcsetattr(fd, TCSANOW, &terminal) != 0)
        return pb_fail(error, PB_ERROR_GONE,
                       "the port refuses %d baud, %d%c%d. Use another serial adapter.",
                       settings.baud, settings.data_bits, settings.parity, settings.stop_bits);
    return true;
}

static void close_port(PbLink *link) {
    /* Under flow control, close() would wait half a minute for bytes that a dead line holds. */
    const int fd = ((PbDescriptorLink *)link)->write_fd;
    int unsent = 0;
    for (int i = 0; i < 20 && ioctl(fd, TIOCOUTQ, &unsent) == 0 && unsent > 0; i++)
        g_usleep(10000);
    if (unsent > 0)
        tcflush(fd, TCOFLUSH);
    pb_descriptor_link_close(link);
}

PbLink *pb_serial_open(const char *path, PbSerialSettings settings, PbClock *clock,
                       GError **error) {
    const int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        fail_to_open(errno, error);
        return NULL;
    }
    if (!set_up(fd, settings, error)) {
        close(fd);
        return NULL;
    }
    PbLink *const link = &pb_descriptor_link_new(sizeof(PbDescriptorLink), fd, fd, clock)->link;
    link->close = close_port;
    return link;
}

char *pb_serial_stable_name(const char *path) {
    const char *const folder = "/dev/serial/by-id";
    g_autoptr(GDir) links = g_dir_open(folder, 0, NULL);
    for (const char *name; links && (name = g_dir_read_name(links));) {
        g_autofree char *link = g_build_filename(folder, name, NULL);
        g_autofree char *relative = g_file_read_link(link, NULL);
        g_autofree char *target = relative ? g_canonicalize_filename(relative, folder) : NULL;
        if (g_strcmp0(target, path) == 0)
            return g_steal_pointer(&link);
    }
    return NULL;
}

static int by_name(const void *a, const void *b) {
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

GPtrArray *pb_serial_list(void) {
    const char *const folder = "/sys/class/tty";
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) terminals = g_dir_open(folder, 0, NULL);
    for (const char *name; terminals && (name = g_dir_read_name(terminals));) {
        g_autofree char *device = g_build_filename(folder, name, "device", NULL);
        g_autofree char *type_path = g_build_filename(folder, name, "type", NULL);
        g_autofree char *type = NULL;
        /* The kernel keeps places for ports that are not fitted. Their type is 0. */
        g_file_get_contents(type_path, &type, NULL, NULL);
        if (g_file_test(device, G_FILE_TEST_EXISTS) && g_strcmp0(type, "0\n") != 0)
            g_ptr_array_add(paths, g_build_filename("/dev", name, NULL));
    }
    g_ptr_array_sort(paths, by_name);
    return paths;
}
