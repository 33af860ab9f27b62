#include "common/output_file.h"

#include "common/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool fail_to_write(const PbOutputFile *output, GError **error) {
    return pb_fail(error, PB_ERROR_OUTPUT,
                   "cannot write %s: %s. Check that its folder exists, is writable and has room.",
                   output->stream == stdout ? "standard output" : output->path, g_strerror(errno));
}

static const char *const STORE_SUFFIXES[] = {"", "-wal", "-shm", "-journal"};

/* With its links followed, as far as it exists. */
static char *resolve(const char *path) {
    g_autofree char *whole = realpath(path, NULL);
    if (whole)
        return g_steal_pointer(&whole);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *real_folder = realpath(folder, NULL);
    return g_build_filename(real_folder ? real_folder : folder, name, NULL);
}

bool pb_output_is_part_of(const char *path, const char *store_path) {
    g_autofree char *output = resolve(path);
    g_autofree char *store = resolve(store_path);
    for (size_t i = 0; g_str_has_prefix(output, store) && i < G_N_ELEMENTS(STORE_SUFFIXES); i++)
        if (g_str_equal(output + strlen(store), STORE_SUFFIXES[i]))
            return true;
    return false;
}

static bool may_be_database(const char *path) {
    static const char MAGIC[] = "SQLite format 3";
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return false;
    char start[sizeof MAGIC] = {0};
    FILE *const file = fopen(path, "rbe");
    if (!file)
        return true;
    const bool matches =
        fread(start, sizeof start, 1, file) == 1 && memcmp(start, MAGIC, sizeof start) == 0;
    fclose(file);
    return matches;
}

bool pb_output_check(const char *path, GError **error) {
    g_autofree char *output = resolve(path);
    for (size_t i = 0; i < G_N_ELEMENTS(STORE_SUFFIXES); i++) {
        if (!g_str_has_suffix(output, STORE_SUFFIXES[i]))
            continue;
        g_autofree char *stem = g_strndup(output, strlen(output) - strlen(STORE_SUFFIXES[i]));
        if (may_be_database(stem))
            return pb_fail_at(error, path, 0,
                              "this %s a database. Choose another name to write to.",
                              access(stem, R_OK) != 0 ? "cannot be read, and may be"
                              : i > 0                 ? "is part of"
                                                      : "is");
    }
    return true;
}

static FILE *open_draft(PbOutputFile *output) {
    /* Renaming over a link would replace the link, not the file that the user means. */
    g_autofree char *target = realpath(output->path, NULL);
    if (target) {
        g_free(output->path);
        output->path = g_steal_pointer(&target);
    }
    g_autofree char *draft_path = g_strconcat(output->path, ".XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(draft_path, O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return NULL;
    output->draft_path = g_steal_pointer(&draft_path);
    return fdopen(descriptor, "wb");
}

PbOutputFile *pb_output_open(const char *path, GError **error) {
    g_autoptr(PbOutputFile) output = g_new0(PbOutputFile, 1);
    output->path = g_strdup(path);
    if (g_str_equal(path, "-")) {
        output->stream = stdout;
    } else if (g_file_test(path, G_FILE_TEST_EXISTS) &&
               !g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        output->stream = fopen(path, "wbe");
    } else if (!pb_output_check(path, error)) {
        return NULL;
    } else {
        output->stream = open_draft(output);
    }
    return output->stream || fail_to_write(output, error) ? g_steal_pointer(&output) : NULL;
}

bool pb_output_commit(PbOutputFile *output, GError **error) {
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return fail_to_write(output, error);
    if (!output->draft_path)
        return true;
    /* A store may have taken the name while the draft was written. */
    if (!pb_output_check(output->path, error))
        return false;
    if (fsync(fileno(output->stream)) != 0 || rename(output->draft_path, output->path) != 0)
        return fail_to_write(output, error);
    g_clear_pointer(&output->draft_path, g_free);
    return true;
}

void pb_output_free(PbOutputFile *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->draft_path)
        unlink(output->draft_path);
    g_free(output->draft_path);
    g_free(output->path);
    g_free(output);
}
