#define _GNU_SOURCE
#include <dlfcn.h>
#include <mpi.h>
#include <stddef.h>
#include <time.h>

#include "world.h"

// ScaLAPACK has no header.
void Cblacs_get(int, int, int *);
void Cblacs_gridinit(int *, char *, int, int);
void Cblacs_gridexit(int);
void Cblacs_exit(int);
void pdpotrf_(char *, int *, double *, int *, int *, int *, int *, size_t);
void pdtrsm_(char *, char *, char *, char *, int *, int *, double *, double *, int *, int *, int *, double *, int *, int *, int *);
void pdsyrk_(char *, char *, int *, int *, double *, double *, int *, int *, int *, double *, double *, int *, int *, int *);
void pdtrsv_(char *, char *, char *, int *, double *, int *, int *, int *, double *, int *, int *, int *, int *);

// The PBLAS cut every product into steps of the depth that this function returns, and invite
// their users to replace it. Their own 32 is too little for today's processors.
int pilaenv_(int *context, char *precision) { return 256; }

static int grid, one = 1;
static double plus = 1, minus = -1;

#define DESCRIPTOR(s, cols) {1, grid, (s).order, cols, (s).tile, (s).tile, 0, 0, (s).stride}

int world_join(int *rank, int *ranks, int *on_node) {
	int level;
	MPI_Comm node;
	MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, ranks);
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
	MPI_Comm_size(node, on_node);
	MPI_Comm_free(&node);
	return level >= MPI_THREAD_SERIALIZED;
}

void world_grid(int rows, int cols) {
	Cblacs_get(-1, 0, &grid);
	Cblacs_gridinit(&grid, "Row", cols, rows);
}

void world_leave(void) {
	Cblacs_gridexit(grid);
	Cblacs_exit(1); // which leaves MPI running
	MPI_Finalize();
}

void world_abort(int code) { MPI_Abort(MPI_COMM_WORLD, code); }

void world_threads(int threads) {
	const char *names[] = {"openblas_set_num_threads", "MKL_Set_Num_Threads", "flexiblas_set_num_threads"};
	for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
		void (*set)(int) = dlsym(RTLD_DEFAULT, names[i]);
		if (set) set(threads);
	}
}

void world_broadcast(double *x, int n) { MPI_Bcast(x, n, MPI_DOUBLE, 0, MPI_COMM_WORLD); }

// A short sum is where ranks wait for each other, and MPI would spin. So this sleeps, for a
// sixteenth of the time that it has waited, and a millisecond at most.
void world_sum(double *x, int n) {
	if (n > 2) {
		MPI_Allreduce(MPI_IN_PLACE, x, n, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
		return;
	}
	MPI_Request request;
	double start = MPI_Wtime();
	MPI_Iallreduce(MPI_IN_PLACE, x, n, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD, &request);
	for (int done; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;) {
		double pause = (MPI_Wtime() - start) / 16;
		if (pause > 2e-5) nanosleep(&(struct timespec){0, pause < 1e-3 ? 1e9 * pause : 1e6}, NULL);
	}
}

void world_exchange(double *out, int *out_counts, int *out_starts, double *in, int *in_counts, int *in_starts) {
	MPI_Alltoallv(out, out_counts, out_starts, MPI_DOUBLE, in, in_counts, in_starts, MPI_DOUBLE, MPI_COMM_WORLD);
}

int world_cholesky(double *a, shape s, int lo, int hi) {
	int d[] = DESCRIPTOR(s, s.order), width = hi - lo, first = lo + 1, info;
	pdpotrf_("U", &width, a, &first, &first, d, &info, 1);
	return info == 0;
}

void world_eliminate(double *a, shape s, int lo, int hi) {
	int d[] = DESCRIPTOR(s, s.order), width = hi - lo, rest = s.order - hi, first = lo + 1, next = hi + 1;
	pdtrsm_("L", "U", "T", "N", &width, &rest, &plus, a, &first, &first, d, a, &first, &next, d);
	pdsyrk_("U", "T", &rest, &width, &minus, a, &first, &next, d, &plus, a, &next, &next, d);
}

void world_add_gram(double *a, shape s, int lo) {
	int d[] = DESCRIPTOR(s, s.order), rest = s.order - lo, next = lo + 1;
	pdsyrk_("U", "N", &lo, &rest, &plus, a, &one, &next, d, &plus, a, &one, &one, d);
}

void world_solve(double *a, shape s, int transposed, double *x) {
	int d[] = DESCRIPTOR(s, s.order), dx[] = DESCRIPTOR(s, 1);
	pdtrsv_("U", transposed ? "N" : "T", "N", &s.order, a, &one, &one, d, x, &one, &one, dx, &one);
}
