#include "station/line/bench_lock.h"

#include "common/error.h"
#include "common/text/text.h"

#include <gio/gio.h>
#include <stdlib.h>

/* A claim is a name among Linux's abstract sockets. Unlike a lock file it needs no folder that all
 * accounts can write, and nobody can delete it. Nothing is ever sent through it. */
struct PbBenchLock {
    GPtrArray *sockets;
};

void pb_bench_lock_free(PbBenchLock *lock) {
    g_ptr_array_unref(lock->sockets);
    g_free(lock);
}

static GSocket *new_socket(GError **error) {
    return g_socket_new(G_SOCKET_FAMILY_UNIX, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_DEFAULT,
                        error);
}

/* Such as " (process 4711)", or "" if the holder cannot be told. */
static char *name_holder(GSocketAddress *address) {
    g_autoptr(GSocket) socket = new_socket(NULL);
    if (socket)
        g_socket_set_blocking(socket, FALSE);
    g_autoptr(GCredentials) holder = socket && g_socket_connect(socket, address, NULL, NULL)
                                         ? g_socket_get_credentials(socket, NULL)
                                         : NULL;
    const long pid = holder ? g_credentials_get_unix_pid(holder, NULL) : 0;
    return pid > 0 ? g_strdup_printf(" (process %ld)", pid) : g_strdup("");
}

static bool claim(PbBenchLock *lock, const PbStation *station, const char *key, GError **error) {
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, key, -1);
    g_autofree char *name = g_strconcat("panelbench/", digest, NULL);
    g_autoptr(GSocketAddress) address =
        g_unix_socket_address_new_with_type(name, -1, G_UNIX_SOCKET_ADDRESS_ABSTRACT);
    g_autoptr(GError) fault = NULL;
    g_autoptr(GSocket) socket = new_socket(&fault);
    if (socket && g_socket_bind(socket, address, FALSE, &fault) &&
        g_socket_listen(socket, &fault)) {
        g_ptr_array_add(lock->sockets, g_steal_pointer(&socket));
        return true;
    }
    if (!g_error_matches(fault, G_IO_ERROR, G_IO_ERROR_ADDRESS_IN_USE))
        return pb_fail(error, PB_ERROR_BUSY,
                       "cannot make sure that the bench %s is free (%s). Allow the program to use "
                       "Unix sockets.",
                       station->name, fault->message);
    g_autofree char *holder = name_holder(address);
    return pb_fail(error, PB_ERROR_BUSY,
                   "the bench %s is in use by another program%s. Wait until that ends, or stop it.",
                   station->name, holder);
}

/* Serial ports and USB devices are claimed as they are opened. A supply is left out, since each of
 * its channels may serve another bench. */
static void add_device_key(GPtrArray *keys, const PbDevice *device) {
    if (device->role == PB_ROLE_SUPPLY)
        return;
    g_autofree char *folder = realpath(device->context->folder, NULL);
    if (device->command)
        pb_text_add_once(keys, "command %s in %s", device->command, folder ? folder : "");
    else if (device->address.scheme == PB_ADDRESS_TCP)
        pb_text_add_once(keys, "tcp %s", device->address.target);
}

PbBenchLock *pb_bench_lock_take(const PbStation *station, const char *path, GError **error) {
    g_autoptr(GPtrArray) keys = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *file = realpath(path, NULL);
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++) {
        const PbDevice *const device = station->devices[role];
        if (!device || pb_device_is_manual(device) || pb_device_is_simulated(device))
            continue;
        if (file)
            pb_text_add_once(keys, "file %s", file);
        add_device_key(keys, device);
    }
    g_autoptr(PbBenchLock) lock = g_new(PbBenchLock, 1);
    lock->sockets = g_ptr_array_new_with_free_func(g_object_unref);
    for (guint i = 0; i < keys->len; i++)
        if (!claim(lock, station, keys->pdata[i], error))
            return NULL;
    return g_steal_pointer(&lock);
}
