#!/usr/bin/env bash
# Installs or upgrades Adriza from this folder. docs/deployment.md says what goes where.
set -euo pipefail
umask 022

fail() {
    echo "install.sh: $1" >&2
    exit "${2:-1}"
}

usage="Usage: sudo ./install.sh [--shore] [--root FOLDER]
  --shore        the shore collector, in place of the boat's daemon and screen
  --root FOLDER  a trial inside that folder, which changes nothing outside it"
source=$(dirname "$(realpath "$0")") root="" extra=gpio,web aboard=yes
settings=/etc/adriza/monitor.toml units=(adriza.service adriza-screen.service)
optional=(adriza-web.service) # installed, but only the installer enables them
while (($#)); do
    case $1 in
    --shore) aboard="" ;;
    --root) [[ -n ${2:-} ]] || fail "--root needs a folder." 2; root=$(realpath -m "$2"); root=${root%/}; shift ;;
    -h | --help) echo "$usage"; exit ;;
    *) fail "there is no option $1."$'\n'"$usage" 2 ;;
    esac
    shift
done
if [[ -e $root/etc/adriza/shore.env && ! -e $root$settings ]]; then # the shore is upgraded, with or without --shore
    aboard=""
fi
[[ -n $aboard ]] || extra=shore settings=/etc/adriza/shore.env units=(adriza-shore.service) optional=()
python=${PYTHON:-/usr/bin/python3} home=$root/opt/adriza settings=$root$settings

check_machine() {
    ((EUID == 0)) || fail "it makes a user and services, so run it with sudo." 2
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11) or sys.maxsize < 2**32)' ||
        fail "it needs a 64-bit system with Python 3.11 or later, such as Raspberry Pi OS Lite (64-bit)." 2
    command -v systemd-sysusers >/dev/null || fail "it needs systemd. Without it, install with pip." 2
}

# lgpio has no wheel for Python 3.13, so it comes from Raspberry Pi OS.
install_packages() {
    local missing=()
    "$python" -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
    if [[ -n $aboard ]] && grep -qs "Raspberry Pi" /proc/device-tree/model; then
        dpkg -s python3-lgpio &>/dev/null || missing+=(python3-lgpio)
    fi
    if [[ -n $aboard ]]; then # the screen's font
        dpkg -s kbd console-setup-linux &>/dev/null || missing+=(kbd console-setup-linux)
    fi
    if [[ -z $root ]] && ((${#missing[@]})); then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}"
    fi
}

# Each is known by one of its libraries. She may need one that was added by hand, such as that for a Rhino hull.
keep_extras() {
    local pair
    for pair in gpio:gpiozero web:aiohttp shore:apprise postgres:psycopg rhino:rhino3dm; do
        if [[ -n $old ]] && compgen -G "$old/lib/python*/site-packages/${pair#*:}" >/dev/null; then
            extra+=,${pair%:*}
        fi
    done
}

build_release() {
    echo "Installing into $new. That takes a few minutes."
    "$python" -m venv "$new"
    mkdir "$new/source" # pip would leave root's files in the checkout
    cp -r "$source"/{pyproject.toml,README.md,onboard,sim,config} "$new/source"
    "$new/bin/pip" install --quiet --no-cache-dir --disable-pip-version-check --only-binary :all: \
        --constraint "$source/constraints.txt" "$new/source[$extra]"
    rm -r "$new/source"
    # Only now, so that no library of the system's stands in for one of ours.
    "$python" -m venv --system-site-packages --without-pip "$new"
    cp -r "$source/systemd" "$new/systemd"
}

make_user_and_folders() {
    mkdir -p "$root"/etc/{sysusers.d,tmpfiles.d,systemd/system} "$root/usr/local/bin"
    cp "$new/systemd/sysusers.conf" "$root/etc/sysusers.d/adriza.conf"
    cp "$new/systemd/tmpfiles.conf" "$root/etc/tmpfiles.d/adriza.conf"
    systemd-sysusers ${root:+"--root=$root"} "$root/etc/sysusers.d/adriza.conf"
    systemd-tmpfiles ${root:+"--root=$root"} --create "$root/etc/tmpfiles.d/adriza.conf"
    if [[ -z $root && ${SUDO_USER:-root} != root ]]; then
        usermod --append --groups adriza,dialout "$SUDO_USER"
    fi
}

# As the service's user, while the old release still runs. It also builds her hull's tables, which shortens the gap.
try_release() {
    local ids trial=(shore --help)
    read -ra ids < <(stat -c '--reuid=%u --regid=%g' "$root/var/lib/adriza")
    [[ -n $aboard && -e $settings ]] && trial=(check "$settings")
    (cd / && XDG_CACHE_HOME=$root/var/lib/adriza/cache setpriv "${ids[@]}" --clear-groups \
        "$new/bin/adriza" "${trial[@]}" >/dev/null) || fail "the new release cannot run, or does not take her files."
}

switch_to() {
    sync --file-system "$1" # so that a power cut leaves one whole release or the other
    ln -sfn "$1" "$home/next"
    mv -T "$home/next" "$home/current"
    ln -sfn "$home/current/bin/adriza" "$root/usr/local/bin/adriza"
    for unit in "${units[@]}" "${optional[@]}"; do
        if [[ ! -e $1/systemd/$unit ]]; then # an older release, which is being put back
            rm -f "$root/etc/systemd/system/$unit"
            continue
        fi
        install -m 644 "$1/systemd/$unit" "$root/etc/systemd/system/.$unit"
        sync "$root/etc/systemd/system/.$unit"
        mv "$root/etc/systemd/system/"{.,}"$unit"
    done
}

can_start() {
    [[ -e $settings && -d $root/run/systemd/system ]]
}

start() {
    systemctl daemon-reload
    systemctl restart "${units[0]}"
}

stays_up() {
    local first
    first=$(systemctl show --value --property MainPID "${units[0]}")
    sleep 10
    [[ $first != 0 && $(systemctl show --value --property MainPID "${units[0]}") == "$first" ]] || return
    [[ -z $aboard ]] || "$new/bin/adriza" status "$settings" --json | grep '"assessment": {' >/dev/null
}

go_back() {
    set +e
    trap '' INT TERM HUP PIPE
    if [[ $(readlink "$home/current") == "$new" ]]; then
        [[ -n $old ]] || return # there is nothing better to run
        switch_to "$old"
        can_start && start
    fi
    rm -rf "$new"
    echo "install.sh: failed. ${old:+The release that was there is still in force.}" >&2
}

check_machine
mkdir -p "$home/releases"
exec 9<"$home"
flock --nonblock 9 || fail "another install.sh is running."
install_packages
old=$(readlink "$home/current" || true)
new=$(mktemp -d "$home/releases/$(date +%F)-XXXX")
trap go_back EXIT
chmod 755 "$new"
keep_extras
build_release
make_user_and_folders
try_release
switch_to "$new"
if can_start; then
    start
    stays_up || fail "the new release did not stay up. See why with: journalctl -u ${units[0]}"
fi
trap - EXIT
for release in "$home"/releases/*; do
    [[ $release == "$new" || $release == "$old" ]] || rm -rf "$release"
done

if [[ ! -e $settings ]]; then
    echo "Installed. Log in again, write $settings, then: sudo systemctl enable --now ${units[*]}"
    exit
fi
# Only the first time, so that a screen that was switched off stays off.
systemctl ${root:+"--root=$root"} is-enabled --quiet "${units[0]}" ||
    systemctl ${root:+"--root=$root"} enable "${units[@]}"
echo "Installed. Her files and her data were left as they were."
# Last, since the screen takes the first console, and this may be running there.
for unit in "${optional[@]}" "${units[@]:1}"; do
    if can_start && systemctl is-enabled --quiet "$unit"; then
        systemctl restart --no-block "$unit"
    fi
done
