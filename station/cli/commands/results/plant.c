/* sync and merge. */
#include "reports/store/plant.h"
#include "common/clock.h"
#include "common/error.h"
#include "common/json.h"
#include "reports/store/line.h"
#include "reports/store/transfer.h"
#include "station/cli/commands/results/commands.h"
#include "station/cli/text_table.h"

#include <math.h>
#include <unistd.h>

static const double LONGEST_PAUSE_S = 30;

static void show_progress(size_t done) {
    fprintf(stderr, "%zu runs\r", done);
}

static PbTransfer new_transfer(void) {
    return (PbTransfer){.progress = isatty(STDERR_FILENO) ? show_progress : NULL};
}

static void print_transfer(const PbInvocation *invocation, const char *from, const char *to,
                           const PbTransfer *transfer) {
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(json_pack("{ss ss sI sI sI}", "from", from, "to", to, "added",
                                (json_int_t)transfer->added, "known", (json_int_t)transfer->known,
                                "amendments", (json_int_t)transfer->other_records));
    else
        printf("%s: %zu run%s added to %s; %zu there already.\n", from, transfer->added,
               transfer->added == 1 ? "" : "s", to, transfer->known);
    if (transfer->other_records > 0 && !pb_invocation_has(invocation, "json"))
        printf("Amendments added: %zu.\n", transfer->other_records);
    fflush(stdout);
}

typedef struct {
    PbInvocation *invocation;
    char *name; /* of the plant */
    PbStore *store, *plant;
    bool rechecks;
} Sync;

static void sync_clear(Sync *sync) {
    g_free(sync->name);
    g_clear_pointer(&sync->store, pb_store_close);
    g_clear_pointer(&sync->plant, pb_store_close);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sync, sync_clear)

/* Or a follower would go on watching a file that no bench writes to. */
static bool reopen_if_replaced(Sync *sync, GError **error) {
    if (sync->store && pb_store_check_file(sync->store, NULL))
        return true;
    g_clear_pointer(&sync->store, pb_store_close);
    g_autofree char *path = pb_invocation_store_path(sync->invocation);
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return pb_fail(error, PB_ERROR_STORE,
                       "the store %s is gone. Put it back, or start the bench.", path);
    return (sync->store = pb_store_open(path, PB_STORE_EXISTING, error)) != NULL;
}

/* A run that a crash left open would hold the mark back until the bench next starts. */
static bool send_new_runs(Sync *sync, PbTransfer *transfer, GError **error) {
    int abandoned = 0;
    g_autoptr(GError) fault = NULL;
    if (!reopen_if_replaced(sync, error) ||
        !pb_store_close_abandoned(sync->store, &abandoned, error))
        return false;
    sync->plant = sync->plant
                      ? sync->plant
                      : pb_plant_open(pb_invocation_text(sync->invocation, "to"), true, &fault);
    if (sync->plant && pb_store_sync(sync->store, sync->plant, sync->rechecks, transfer, &fault)) {
        sync->rechecks = false;
        return pb_store_note_sync(sync->store, sync->name, NULL, error);
    }
    g_clear_pointer(&sync->plant, pb_store_close);
    const bool is_noted G_GNUC_UNUSED =
        pb_store_note_sync(sync->store, sync->name, fault->message, NULL);
    return pb_pass_on(error, &fault);
}

/* It ends only by a signal, which is safe at any moment, or on what no wait can mend. */
static bool follow(Sync *sync, double every_s, GError **error) {
    PbClock clock = {0};
    g_autofree char *last_fault = NULL;
    for (double pause_s = every_s;; pb_clock_sleep_s(&clock, pause_s)) {
        PbTransfer transfer = new_transfer();
        g_autoptr(GError) fault = NULL;
        if (!send_new_runs(sync, &transfer, &fault) && fault->code == PB_ERROR_INPUT)
            return pb_pass_on(error, &fault);
        if (transfer.added + transfer.other_records > 0)
            print_transfer(sync->invocation, pb_store_path(sync->store), sync->name, &transfer);
        if (g_strcmp0(fault ? fault->message : NULL, last_fault) != 0)
            pb_print_wrapped(stderr, fault ? "waiting: " : "",
                             fault ? fault->message : "The plant is reached again.");
        g_free(last_fault);
        last_fault = fault ? g_strdup(fault->message) : NULL;
        pause_s = fault ? fmax(fmin(1.5 * pause_s, LONGEST_PAUSE_S), every_s) : every_s;
    }
}

bool pb_command_sync(PbInvocation *invocation, GError **error) {
    g_auto(Sync) sync = {invocation, .rechecks = pb_invocation_has(invocation, "recheck")};
    double every_s = 2;
    if (!pb_is_plant_url(pb_invocation_text(invocation, "to")))
        return pb_fail(error, PB_ERROR_INPUT,
                       "--to takes a URL such as postgresql://bench@plant/panels. For another "
                       "file, use panelbench merge.");
    if (!pb_invocation_number(invocation, "every", (PbRange){0.05, 86400}, &every_s, error) ||
        !(sync.name = pb_plant_name(pb_invocation_text(invocation, "to"), error)) ||
        !(sync.store = pb_invocation_store(
              invocation,
              pb_invocation_has(invocation, "follow") ? PB_STORE_CREATE : PB_STORE_EXISTING,
              error)))
        return false;
    if (pb_invocation_has(invocation, "follow"))
        return follow(&sync, every_s, error);
    PbTransfer transfer = new_transfer();
    const bool is_sent = send_new_runs(&sync, &transfer, error);
    if (is_sent || transfer.added > 0)
        print_transfer(invocation, pb_store_path(sync.store), sync.name, &transfer);
    if (!is_sent)
        g_prefix_error(error, "Nothing is lost, and the same command resumes: ");
    return is_sent;
}

bool pb_command_merge(PbInvocation *invocation, GError **error) {
    g_autoptr(GPtrArray) sources = g_ptr_array_new_with_free_func((GDestroyNotify)pb_store_close);
    for (char *const *path = invocation->operands; *path; path++) {
        if (pb_is_plant_url(*path))
            return pb_fail(error, PB_ERROR_INPUT,
                           "merge joins files. To send one to the plant, use panelbench sync.");
        PbStore *const source = pb_store_open(*path, PB_STORE_TO_COPY, error);
        if (!source)
            return false;
        g_ptr_array_add(sources, source);
    }
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_CREATE, error);
    for (guint i = 0; store && i < sources->len; i++) {
        PbTransfer transfer = new_transfer();
        if (!pb_store_merge(sources->pdata[i], store, &transfer, error))
            return false;
        print_transfer(invocation, pb_store_path(sources->pdata[i]), pb_store_path(store),
                       &transfer);
    }
    return store != NULL;
}
