# `make` checks every proof, and that the theorems rest on the standard library's axioms alone.

SOURCES := $(wildcard *.v)
LIBRARY := -R . Hpgsrn

# The standard library's real numbers and classical logic rest on these four.
STANDARD_AXIOMS := \
	ClassicalDedekindReals.sig_forall_dec \
	ClassicalDedekindReals.sig_not_dec \
	Classical_Prop.classic \
	FunctionalExtensionality.functional_extensionality_dep

# Theorems.v writes axioms.out: a heading, then an entry for each axiom that starts with its name.
USED_AXIOMS := grep -vx 'Axioms:' axioms.out | grep -o '^[^ ][^ ]*'

.PHONY: check nothing-admitted clean
.DELETE_ON_ERROR:

check: nothing-admitted $(SOURCES:.v=.vo)
	@if $(USED_AXIOMS) | grep -vxF $(addprefix -e ,$(STANDARD_AXIOMS)); then \
		echo "Error: the axioms above are not the standard library's."; exit 1; fi
	@test -s axioms.out || { echo "Error: axioms.out is missing. Run make clean."; exit 1; }
	@echo "Every statement is proved, from these axioms of the standard library:"
	@$(USED_AXIOMS)

nothing-admitted:
	@if grep -nwE 'Admitted|admit|Abort' $(SOURCES); then \
		echo "Error: the proofs above are unfinished."; exit 1; fi

%.vo: %.v
	coqc -q $(LIBRARY) $<

.dependencies: $(SOURCES)
	@command -v coqdep > /dev/null || { echo "Error: Coq is not installed."; exit 1; }
	@coqdep $(LIBRARY) $(SOURCES) > $@

clean:
	rm -f *.vo *.vok *.vos *.glob .*.aux .*.cache .dependencies axioms.out

include .dependencies
