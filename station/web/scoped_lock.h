#pragma once

#include <glib.h>

/* Holds a mutex to the end of the scope. */
#define PB_SCOPED_LOCK(mutex) \
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(mutex)
