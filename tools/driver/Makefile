# Builds the core and the driver, without R, in the current directory. tools/platforms.sh
# sets ROOT to the repository, LIBRARIES to the directories of Eigen's, Boost's and dqrng's
# headers, and CXX and LDFLAGS for the platform.

MAKEFLAGS += --no-builtin-rules

CPPFLAGS = -I$(ROOT)/src $(addprefix -isystem,$(LIBRARIES)) -DNDEBUG -DEIGEN_DONT_PARALLELIZE
# -O1 compiles much sooner than R's -O2. With less, the driver is too slow in an emulator.
CXXFLAGS = -std=gnu++17 -O1 -pthread -Wall -Wextra -Wpedantic

UNITS = $(filter-out unit_bindings%,$(notdir $(wildcard $(ROOT)/src/unit_*.cpp)))
OBJECTS = $(UNITS:.cpp=.o) driver.o
vpath %.cpp $(ROOT)/src $(ROOT)/tools/driver

# Each object's warnings are kept, so that they fail later runs too, until they are mended.
.PHONY: all
all: driver.exe
	@! grep -h '' $(OBJECTS:.o=.log)

driver.exe: $(OBJECTS)
	$(CXX) -pthread $(LDFLAGS) $^ -o $@

%.o: %.cpp $(ROOT)/tools/driver/Makefile
	$(CXX) $(CPPFLAGS) $(CXXFLAGS) -MMD -MP -c $< -o $@ 2>$*.log || { cat $*.log; false; }

# A source that has been moved or removed is no reason to stop.
%.cpp: ;

-include $(OBJECTS:.o=.d)
