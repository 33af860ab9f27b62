/* The process that draws for the `sdl` driver. Xlib ends a process whose server goes away, and the
 * bench's own must live to switch the panel off. */
#pragma once

/* The command of this program that runs it. */
#define PB_SCREEN_SERVER_COMMAND "video-output"

/* Keeps the frames coming, and answers each line of JSON on standard input with one on standard
 * output, until the input ends.
 *
 *     {"op":"open","display":"HDMI-1","wait_s":10,"stated_hz":null,"accepts_a_timer":false}
 *     {"op":"find"}, {"op":"check"}
 *     {"op":"show","width":1920,"height":1080,"refresh_hz":60,"pattern":{...}}
 *
 * An answer has "ok" and "settings", or after a fault its "error" and whether the display is
 * "gone". */
void pb_screen_serve(void);
