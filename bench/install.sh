#!/usr/bin/env bash
# Tries install.sh inside a scratch folder: an install, an upgrade, and three upgrades that must fail. Run it as root.
# The user, folders, releases and daemon are real. A stand-in for systemctl starts the daemon, with no sandbox.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
export root=$scratch/root GPIOZERO_PIN_FACTORY=mock
trap '[[ ! -e $root/pid ]] || kill "$(cat "$root/pid")"; sleep 2; rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
mkdir "$scratch/bin" "$scratch/source"
cp -r install.sh pyproject.toml constraints.txt README.md onboard sim config systemd "$scratch/source"
cd "$scratch"
cat >bin/systemctl <<'END'
#!/usr/bin/env bash
case "$*" in
--root=*) exec /usr/bin/systemctl "$@" ;;
"restart adriza.service")
    [[ -e $root/pid ]] && kill "$(cat "$root/pid")" 2>/dev/null && sleep 3
    setpriv $(stat -c '--reuid=%u --regid=%g' "$root/var/lib/adriza") --clear-groups \
        "$root/opt/adriza/current/bin/adriza" run "$root/etc/adriza/monitor.toml" &>>"$root/log" 9<&- &
    echo $! >"$root/pid" ;;
show*) cat "$root/pid" ;;
esac
END
chmod +x bin/systemctl
PATH=$scratch/bin:$root/usr/local/bin:$PATH
monitor=$root/etc/adriza/monitor.toml

must_fail() {
    echo "== An upgrade that must fail: $1"
    local before
    before=$(readlink "$root/opt/adriza/current")
    if source/install.sh --root "$root"; then exit 1; fi
    [[ $(readlink "$root/opt/adriza/current") == "$before" ]]
    for _ in {1..30}; do
        adriza status "$monitor" &>/dev/null && return
        sleep 1
    done
    exit 1
}

echo "== First install"
source/install.sh --root "$root"
adriza init "$root/etc/adriza" --name Nova --lpp 15 --beam 5 --depth 2.4 --form round --roll-period 4.2 \
    --freeboard 0.95 --no-input >/dev/null
files=$(cat "$root"/etc/adriza/*.toml)
mkdir -p "$root/run/systemd/system"
systemctl restart adriza.service
until [[ -e $root/var/lib/adriza/logbook.sqlite ]]; do sleep 1; done

echo "== Upgrade"
source/install.sh --root "$root"

echo 'def run(path): raise SystemExit(1)' >source/onboard/daemon/supervisor.py
must_fail "its daemon ends at once"
echo 'raise SystemExit("refused")' >source/onboard/commissioning/checking.py
must_fail "it does not take her files"
echo 'numpy==1.0' >source/constraints.txt
must_fail "a library cannot be had"

[[ $(cat "$root"/etc/adriza/*.toml) == "$files" ]]
[[ $(find "$root/opt/adriza/releases" -mindepth 1 -maxdepth 1 | wc -l) == 2 ]]
[[ $(adriza log export "$monitor" --format jsonl | grep -c '"kind": *"start"') == 3 ]]
adriza doctor "$monitor"
echo "== Her files are as they were, and one logbook holds all three starts."
