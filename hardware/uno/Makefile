# Needs Debian's gcc-avr and avr-libc. `make` builds the image, and `make check` proves that it matches the source.
SOURCES := main.c link.c payload.c motion.c queue.c stepper.c tool.c inputs.c memory.c
CFLAGS := -mmcu=atmega328p -DF_CPU=16000000L -std=gnu11 -O2 -flto -fshort-enums -Wall -Wextra -Wshadow -Werror

# The rest of the 2,048 bytes is the stack's.
MOST_STATIC_RAM := 1920

image: build/phstep.hex
	cp $< phstep.hex

check: build/phstep.hex
	@cmp -s $< phstep.hex || { echo 'phstep.hex does not match the source. Run make, and commit it.'; exit 1; }

build/phstep.hex: $(SOURCES) $(wildcard *.h) Makefile
	@mkdir -p build
	avr-gcc $(CFLAGS) $(SOURCES) -o build/phstep.elf
	@avr-size build/phstep.elf | awk 'NR == 2 { print $$1 + $$2 " bytes of flash, " $$2 + $$3 " of RAM"; exit $$2 + $$3 > $(MOST_STATIC_RAM) }'
	avr-objcopy -O ihex -j .text -j .data build/phstep.elf $@

clean:
	rm -rf build

.PHONY: image check clean
