/* The XML parts of a ZIP archive, parsed as they are unpacked and within a limit on their size. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum { PB_MAX_UNPACKED_BYTES = 256 << 20 };

typedef struct PbZippedXml PbZippedXml;

typedef struct {
    const char *name; /* without its namespace */
    const char **attribute_names, **attribute_values;
} PbXmlElement;

/* A callback stops the parser by failing. Any may be NULL. */
typedef struct {
    bool (*start)(void *data, const PbXmlElement *element, GError **error);
    /* `text` is what stands since the last tag. */
    bool (*end)(void *data, const char *name, const char *text, GError **error);
} PbXmlHandler;

/* `name` stands for the path in messages; it and `archive` must outlive the result. Everything here
 * fails with PB_ERROR_INPUT. */
PbZippedXml *pb_zipped_xml_open(const char *name, GBytes *archive, GError **error);
void pb_zipped_xml_free(PbZippedXml *zip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbZippedXml, pb_zipped_xml_free)

bool pb_zipped_xml_has(const PbZippedXml *zip, const char *part);
bool pb_zipped_xml_parse(const PbZippedXml *zip, const char *part, PbXmlHandler handler, void *data,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* By its name without a namespace; "" if it is not there. */
const char *pb_xml_attribute(const PbXmlElement *element, const char *name);
