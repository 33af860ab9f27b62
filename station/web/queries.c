#include "station/web/queries.h"

#include "common/text/ini_value.h"
#include "common/text/text.h"
#include "station/web/scoped_lock.h"

#include <fcntl.h>
#include <gio/gio.h>
#include <sys/resource.h>
#include <unistd.h>

enum { AT_ONCE = 2, MAX_WAITING = 16, LOWEST_PRIORITY = 19 };

#define FILTERS "serial lot model at origin since until"
#define FIGURES FILTERS " attempts subgroup"
#define UNITS FILTERS " standing failing operator serial-has"
#define SHEETS "rows dialect " UNITS

typedef struct {
    const char *path;
    const char *command;
    const char *operand; /* the parameter that gives it; may be NULL */
    const char *options; /* parameters that become options */
    const char *type;    /* NULL for lines of JSON, which become an array */
    bool is_download;
} Query;

static const Query QUERIES[] = {
    {"/api/models", "models list --json", NULL, "", NULL, false},
    {"/api/model", "models show --json", "model", "", NULL, false},
    {"/api/runs", "show --json --readings", "serial", "id lot model since until", NULL, false},
    {"/api/units", "units --json", NULL, UNITS, NULL, false},
    {"/api/lots", "lots --json", NULL, UNITS, NULL, false},
    {"/api/stats", "stats --json", NULL, FIGURES, NULL, false},
    {"/api/signals.svg", "show --plot=-", "serial", "id", "image/svg+xml", false},
    {"/api/charts.svg", "stats --plot=-", NULL, FIGURES " column", "image/svg+xml", false},
    {"/api/unit.pdf", "report unit --out=-", "serial", "id attempt", "application/pdf", true},
    {"/api/lot.pdf", "report period --out=-", NULL, FIGURES, "application/pdf", true},
    {"/api/gauge.pdf", "grr --out=-", NULL, "lot model at origin since until by column tolerance",
     "application/pdf", true},
    {"/api/results.csv", "export --format=csv --out=-", NULL, SHEETS, "text/csv; charset=utf-8",
     true},
    {"/api/results.xlsx", "export --format=xlsx --out=-", NULL, SHEETS,
     "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", true},
    {"/api/results.jsonl", "export --format=jsonl --out=-", NULL, SHEETS, "application/jsonl",
     true},
};

struct PbQueries {
    const PbWorkerSetup *setup;
    char *store_path;
    GCancellable *closed;
    GMutex lock;
    GCond has_room;
    int running, waiting;
};

PbQueries *pb_queries_new(const PbWorkerSetup *setup, const char *store_path) {
    PbQueries *const queries = g_new(PbQueries, 1);
    *queries = (PbQueries){setup, g_strdup(store_path), .closed = g_cancellable_new()};
    g_mutex_init(&queries->lock);
    g_cond_init(&queries->has_room);
    return queries;
}

void pb_queries_free(PbQueries *queries) {
    g_mutex_clear(&queries->lock);
    g_cond_clear(&queries->has_room);
    g_object_unref(queries->closed);
    g_free(queries->store_path);
    g_free(queries);
}

void pb_queries_close(PbQueries *queries) {
    g_cancellable_cancel(queries->closed);
}

static bool enter(PbQueries *queries, GError **error) {
    PB_SCOPED_LOCK(&queries->lock);
    if (queries->waiting == MAX_WAITING)
        return pb_fail(error, PB_ERROR_BUSY,
                       "too many reports are being made. Try again in a moment.");
    for (queries->waiting++; queries->running == AT_ONCE;)
        g_cond_wait(&queries->has_room, &queries->lock);
    queries->waiting--;
    queries->running++;
    return true;
}

static void leave(PbQueries *queries) {
    PB_SCOPED_LOCK(&queries->lock);
    queries->running--;
    g_cond_signal(&queries->has_room);
}

typedef struct {
    const Query *query;
    GPtrArray *arguments;
    GError *fault;
} Line;

/* A value goes after an equals sign or after "--", where it can never be taken for an option. A
 * misspelt filter is refused, since it would silently widen a report. */
static enum MHD_Result add_option(void *data, enum MHD_ValueKind kind, const char *name,
                                  const char *value) {
    (void)kind;
    Line *const line = data;
    g_auto(GStrv) options = pb_ini_words(line->query->options);
    if (g_strv_contains((const char *const *)options, name)) {
        if (value && *value)
            g_ptr_array_add(line->arguments, g_strconcat("--", name, "=", value, NULL));
    } else if (g_strcmp0(name, line->query->operand) != 0) {
        g_autofree char *excerpt = pb_text_excerpt(name);
        g_set_error(&line->fault, PB_ERROR, PB_ERROR_INPUT,
                    "unknown parameter \"%s\". This takes: %s.", excerpt, line->query->options);
    }
    return line->fault ? MHD_NO : MHD_YES;
}

static GPtrArray *command_line(const PbQueries *queries, const Query *query,
                               const PbRequest *request, GError **error) {
    const char *const model = pb_request_parameter(request, "model");
    if (model && !pb_worker_setup_allows_model(queries->setup, model, error))
        return NULL;
    g_autoptr(GPtrArray) arguments = g_ptr_array_new_null_terminated(16, g_free, TRUE);
    g_auto(GStrv) words = g_strsplit(query->command, " ", -1);
    g_ptr_array_add(arguments, g_strdup("/proc/self/exe"));
    for (char **word = words; *word; word++)
        g_ptr_array_add(arguments, g_strdup(*word));
    g_ptr_array_add(arguments, g_strconcat("--db=", queries->store_path, NULL));
    Line line = {query, arguments, NULL};
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, add_option, &line);
    const char *const operand = query->operand ? pb_request_parameter(request, query->operand) : "";
    if (!operand && !line.fault)
        g_set_error(&line.fault, PB_ERROR, PB_ERROR_INPUT, "the parameter %s is missing.",
                    query->operand);
    if (query->operand && operand) {
        g_ptr_array_add(arguments, g_strdup("--"));
        g_ptr_array_add(arguments, g_strdup(operand));
    }
    return !line.fault || pb_pass_on(error, &line.fault) ? g_steal_pointer(&arguments) : NULL;
}

static bool run(const PbQueries *queries, const GPtrArray *arguments, int output, GError **error) {
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDERR_PIPE);
    g_subprocess_launcher_take_stdout_fd(launcher, fcntl(output, F_DUPFD_CLOEXEC, 3));
    g_autoptr(GSubprocess) child =
        g_subprocess_launcher_spawnv(launcher, (const char *const *)arguments->pdata, error);
    g_autoptr(GBytes) said = NULL;
    if (child && !g_subprocess_communicate(child, NULL, queries->closed, NULL, &said, error))
        g_subprocess_force_exit(child);
    if (!said || g_subprocess_get_successful(child))
        return said != NULL;
    g_autofree char *message =
        g_strchomp(g_strdup_printf("%.*s", (int)MIN(g_bytes_get_size(said), 2000),
                                   (const char *)g_bytes_get_data(said, NULL)));
    const bool is_the_users =
        g_subprocess_get_if_exited(child) && g_subprocess_get_exit_status(child) == 2;
    return pb_fail(error, is_the_users ? PB_ERROR_INPUT : PB_ERROR_OUTPUT, "%s",
                   *message ? message : "it could not be made.");
}

static PbReply reply_with_lines(int output) {
    g_autoptr(GMappedFile) file = g_mapped_file_new_from_fd(output, FALSE, NULL);
    const size_t size = file ? g_mapped_file_get_length(file) : 0;
    g_autofree char *array = g_strdup_printf("[%.*s]", (int)MAX(size, 1) - 1,
                                             size > 0 ? g_mapped_file_get_contents(file) : "");
    close(output);
    return pb_reply_bytes(MHD_HTTP_OK, "application/json", g_strdelimit(array, "\n", ','),
                          strlen(array));
}

static PbReply reply_with_file(const Query *query, const PbRequest *request, int output) {
    const PbReply reply = {
        MHD_HTTP_OK, MHD_create_response_from_fd64((uint64_t)lseek(output, 0, SEEK_END), output)};
    const char *const about =
        pb_request_parameter(request, query->operand ? query->operand : "lot");
    g_autofree char *name = g_strdup_printf(
        "%.60s%s%s", about ? about : "", about && *about ? "-" : "", query->path + strlen("/api/"));
    g_autofree char *disposition =
        g_strdup_printf("attachment; filename=\"%s\"",
                        g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-.", '_'));
    MHD_add_response_header(reply.response, MHD_HTTP_HEADER_CONTENT_TYPE, query->type);
    if (query->is_download)
        MHD_add_response_header(reply.response, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
    return reply;
}

typedef struct {
    PbQueries *queries;
    const GPtrArray *arguments;
    int output;
} Task;

/* On Linux a priority is a thread's own, and its children inherit it. Returns the error, if any. */
static void *run_humbly(void *data) {
    const Task *const task = data;
    GError *error = NULL;
    setpriority(PRIO_PROCESS, (id_t)gettid(), LOWEST_PRIORITY);
    if (enter(task->queries, &error)) {
        run(task->queries, task->arguments, task->output, &error);
        leave(task->queries);
    }
    return error;
}

/* All of it is made before any is sent, so that a download is whole or an error. */
static PbReply answer(PbQueries *queries, const Query *query, const PbRequest *request) {
    g_autoptr(GError) error = NULL;
    g_autofree char *scratch = NULL;
    g_autoptr(GPtrArray) arguments = command_line(queries, query, request, &error);
    Task task = {queries, arguments,
                 arguments ? g_file_open_tmp("panelbench-XXXXXX", &scratch, &error) : -1};
    if (task.output < 0)
        return pb_reply_error(error);
    unlink(scratch);
    if (!(error = g_thread_join(g_thread_new("query", run_humbly, &task))))
        return query->type ? reply_with_file(query, request, task.output)
                           : reply_with_lines(task.output);
    close(task.output);
    return pb_reply_error(error);
}

bool pb_queries_answer(PbQueries *queries, const PbRequest *request, PbReply *reply) {
    for (size_t i = 0; i < G_N_ELEMENTS(QUERIES); i++) {
        if (g_str_equal(request->path, QUERIES[i].path)) {
            *reply = answer(queries, &QUERIES[i], request);
            return true;
        }
    }
    return false;
}
