PYTHON ?= python3
BIN := .venv/bin
AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo)
APT := $(AS_ROOT) apt-get update -qq && $(AS_ROOT) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq
EMULATION := qemu-system-x86 qemu-user-static debootstrap e2fsprogs git
# pip's output is shown only when it fails.
install = @echo "Installing $(1) into .venv"; \
	$(BIN)/pip install --constraint constraints.txt $(1) >.venv/pip.log 2>&1 || { cat .venv/pip.log; exit 1; }

.PHONY: demo test quick lint bench boot-trial lock aarch64 words mosquitto postgresql chromium console-font

demo: .venv/installed
	@$(BIN)/adriza demo

test: .venv/installed-dev mosquitto
	@$(BIN)/python -m compileall -q onboard sim
	$(BIN)/pytest

# Leaves out each test that starts a process.
quick: .venv/installed-dev
	$(BIN)/pytest --quick -r fE

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

# ONLY may name some of them.
bench: .venv/installed-dev mosquitto postgresql
	$(call install,navaltoolbox==0.9.3)
	$(BIN)/python -m bench $(ONLY)

# Outside CI, since it is long and needs root. PARTS may name some of: install upgrade aarch64.
boot-trial: .venv/installed
	@dpkg -s $(EMULATION) >/dev/null 2>&1 || { $(APT) --no-install-recommends $(EMULATION); }
	@mkdir -p build/boot-trial && rm -f build/boot-trial/*.png
	$(if $(AS_ROOT),sudo --preserve-env) $(BIN)/python -B -m bench.boot.trial $(PARTS)

# It keeps each locked version that is still within its range.
lock: .venv/installed
	$(call install,uv)
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate \
		--output-file constraints.txt pyproject.toml
	$(MAKE) aarch64

# All that runs aboard must come as wheels for Raspberry Pi OS 12 (Python 3.11) and 13 (Python 3.13).
aarch64: .venv/installed
	$(call install,uv)
	@for version in 3.11 3.13; do \
		$(BIN)/uv pip compile --quiet --only-binary :all: --extra gpio --extra web --python-platform aarch64-manylinux_2_36 \
			--python-version $$version --constraint constraints.txt pyproject.toml >/dev/null || exit; \
		echo "Python $$version: every library has a wheel for aarch64"; done

# Brings the catalogues up to date with the source. What is new is then to be translated.
words: .venv/installed
	$(BIN)/pybabel -q extract --no-location --sort-output --no-default-keywords -k Phrase -k Counted:1,2 -k say -k mark \
		--mapping-file onboard/words/sources.cfg --project Adriza --output-file .venv/words.pot onboard sim
	for language in gl es; do $(BIN)/pybabel -q update --no-fuzzy-matching --ignore-obsolete --ignore-pot-creation-date \
		--width 120 --input-file .venv/words.pot --output-file onboard/words/$$language.po --locale $$language; done

mosquitto:
	@PATH="$$PATH:/usr/sbin"; command -v mosquitto >/dev/null || { $(APT) mosquitto; }

postgresql:
	@ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || command -v initdb >/dev/null || { $(APT) postgresql; }

chromium:
	@command -v chromium >/dev/null || { $(APT) chromium; }

console-font:
	@ls /usr/share/consolefonts/Lat15-Terminus* >/dev/null 2>&1 || { $(APT) console-setup-linux; }

$(BIN)/pip:
	@$(PYTHON) -m venv .venv || { $(APT) python3-venv && $(PYTHON) -m venv .venv; }

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(call install,--editable .)
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(call install,--editable '.[dev]')
	@touch $@ .venv/installed
