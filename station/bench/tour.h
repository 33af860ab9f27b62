/* A short round trip through a set of stops. */
#pragma once

#include <stddef.h>

/* `costs` is a symmetric count-by-count matrix. Fills `order` with every stop, starting at stop 0.
 * The trip is the shortest there is for up to 14 stops, and near it for more. */
void pb_tour_find(const double *costs, size_t count, size_t *order);
