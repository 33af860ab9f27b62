#!/bin/sh
# A meter for panelbench's `command` driver, on ArgyllCMS's spotread. Its arguments go to spotread.

number='\(-\{0,1\}[0-9][0-9]*\.[0-9][0-9]*\)'

# Text that is safe inside a JSON string.
plain() {
    printf '%s' "$1" | LC_ALL=C tr -c 'A-Za-z0-9 .,:/_=-' ' '
}

refuse() {
    printf '{"ok":false,"error":"spotread gave no reading: %s"}\n' "$(plain "$(printf '%s' "$1" | tail -n 2)")"
}

while read -r request; do
    case $request in
    *'"hello"'*)
        # The first run may calibrate in place of reading. Later runs reuse that calibration (-N).
        if output=$(spotread -e -x -O "$@" 2>&1 </dev/null); then
            printf '{"ok":true,"model":"spotread","settings":{"options":"%s"}}\n' "$(plain "-e -x $*")"
        else
            refuse "$output"
        fi
        ;;
    *'"read"'*)
        output=$(spotread -e -x -O -N "$@" 2>&1 </dev/null)
        answer=$(printf '%s\n' "$output" |
            sed -n "s/.*Result is XYZ: $number $number $number,.*/{\"ok\":true,\"X\":\1,\"Y\":\2,\"Z\":\3}/p" | tail -n 1)
        if [ -n "$answer" ]; then echo "$answer"; else refuse "$output"; fi
        ;;
    *)
        echo '{"ok":false,"error":"this program is only a meter"}'
        ;;
    esac
done
