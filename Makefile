# The front door. CMake does the work, and can also be used on its own.

BUILD ?= build
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
SCHEDULES ?= 1000
COMBINATIONS ?= 5000
FUZZ_SECONDS ?= 600
CONFIGURE = cmake -S . -B $(BUILD) --log-level=WARNING
CONFIGURE_CHECKED = $(CONFIGURE) -DNOCVP_TESTS=ON -DNOCVP_WERROR=ON
MAKE_TARGET = cmake --build $(BUILD) --parallel $(JOBS) --target
CONFIGURE_SANITIZED = cmake -S . --log-level=WARNING -DNOCVP_TESTS=ON -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_BUILD_TYPE=None -DNOCVP_UNITY=ON -DCMAKE_DISABLE_FIND_PACKAGE_verilator=ON
MAKEFLAGS += --no-print-directory

.PHONY: all demo test soak sanitize fuzz lint format bench clean
.NOTPARALLEL:

all:
	$(CONFIGURE)
	$(MAKE_TARGET) all

demo:
	.ci/install main
	$(CONFIGURE)
	$(MAKE_TARGET) demo

test:
	.ci/install main test
	$(CONFIGURE_CHECKED)
	$(MAKE_TARGET) test_programs all
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error

soak:
	.ci/install main test
	$(CONFIGURE_CHECKED)
	$(MAKE_TARGET) all test_programs
	NOCVP_SCHEDULES=$(SCHEDULES) $(BUILD)/tests/system_tests --gtest_filter='*FaultSchedule*:Seed/Networks*' --gtest_brief=1
	NOCVP_SCHEDULES=$(COMBINATIONS) $(BUILD)/tests/combination_tests --gtest_brief=1

sanitize:
	.ci/install main test sanitize
	$(CONFIGURE_SANITIZED) -B $(BUILD)/sanitize -DNOCVP_SANITIZE=address,undefined -DCMAKE_CXX_FLAGS=-g1
	cmake --build $(BUILD)/sanitize --parallel $(JOBS) --target unit_tests combination_tests
	ctest --test-dir $(BUILD)/sanitize --parallel $(JOBS) --output-on-failure --no-tests=error -L unit_tests
	NOCVP_SCHEDULES=12 $(BUILD)/sanitize/tests/combination_tests --gtest_brief=1

fuzz:
	.ci/install main test sanitize
	$(CONFIGURE_SANITIZED) -B $(BUILD)/fuzz -DNOCVP_SANITIZE=address,undefined,fuzzer-no-link '-DCMAKE_CXX_FLAGS=-g1 -O1'
	cmake --build $(BUILD)/fuzz --parallel $(JOBS) --target fuzz
	tests/fuzz/run $(BUILD)/fuzz $(FUZZ_SECONDS)

lint format:
	.ci/install main test lint
	$(CONFIGURE_CHECKED)
	$(MAKE_TARGET) $@

bench:
	.ci/install main test
	$(CONFIGURE_CHECKED)
	$(MAKE_TARGET) bench

clean:
	rm -rf $(BUILD) traces/demo
