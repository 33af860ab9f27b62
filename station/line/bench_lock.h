/* One program at a time works a bench. */
#pragma once

#include "station/setup/station.h"

typedef struct PbBenchLock PbBenchLock;

/* Claims the station file at `path`, and each instrument by its address or command, so that another
 * file for the same instruments is kept out too. A bench of emulators inside the program claims
 * nothing. The claim holds for all accounts and stores, and ends with the process however that
 * ends. Fails at once with PB_ERROR_BUSY. */
PbBenchLock *pb_bench_lock_take(const PbStation *station, const char *path, GError **error);
void pb_bench_lock_free(PbBenchLock *lock);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbBenchLock, pb_bench_lock_free)
