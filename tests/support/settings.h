/* Station files for benches of emulators. */
#pragma once

#define SIM(role, driver) "[" role "]\ndriver = " driver "\naddress = sim\n"
#define UNATTENDED "[station]\nwarmup = upstream\nunattended = true\n"

#define GRBL_SETTINGS "origin_mm = -600 -50\ntravel_mm = -700 -2 -450 -2\n"
#define PR655_SETTINGS \
    "character_gap_ms = 20\nstart_1 = PHOTO\\c\nstart_1_reply = REMOTE MODE\nstart_2 = " \
    "SU1\nstart_2_reply = ^\\s*0000\ntrigger = M1\n" \
    "reply = 0+,\\d+,(?<Lv>[^,]+),(?<x>[^,]+),(?<y>[^,]+)\nerror = -\\d+(,.*)?\nstop = Q\\c\n"

/* The lines that a driver's section needs beyond its address, to suit its emulator. */
const char *settings_for(const char *driver);
