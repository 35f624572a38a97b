# The build stops unless search.liffig is proved.
LIFFIG ?= liffig
CFLAGS ?= -std=c11 -Wall -Wextra -Werror -O2

.PHONY: try clean
.DELETE_ON_ERROR:

try: main
	./main

main: main.c search.c search.h
	$(CC) $(CFLAGS) -o $@ main.c search.c

%.c: %.liffig
	$(LIFFIG) emit c --strict $< > $@

%.h: %.liffig
	$(LIFFIG) emit c --strict --header $< > $@

clean:
	rm -f main search.c search.h
