LIFFIG ?= liffig
CFLAGS ?= -std=c11 -Wall -Wextra -Werror -O2
PARTITIONS = partition_hoare.c partition_three_way.c

.PHONY: try clean
.DELETE_ON_ERROR:

try: quicksort
	./quicksort

quicksort: quicksort.c $(PARTITIONS)
	$(CC) $(CFLAGS) -o $@ $^

partition_%.c: ../partition_%.liffig
	$(LIFFIG) emit c $< > $@

clean:
	rm -f quicksort $(PARTITIONS)
