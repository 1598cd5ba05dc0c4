// The calls of MPI and ScaLAPACK. An error in either ends the whole job.

// A share of a matrix. ScaLAPACK reads its rows as columns, so the lower triangle is its upper one.
typedef struct {
	int order, tile, stride;
} shape;

int world_join(int *rank, int *ranks, int *on_node);
void world_grid(int rows, int cols);
void world_leave(void);
void world_abort(int code);
void world_threads(int threads);

void world_broadcast(double *x, int n);
void world_sum(double *x, int n);
void world_exchange(double *out, int *out_counts, int *out_starts, double *in, int *in_counts, int *in_starts);

int world_cholesky(double *a, shape s, int lo, int hi);
void world_eliminate(double *a, shape s, int lo, int hi);
void world_add_gram(double *a, shape s, int lo);
void world_solve(double *a, shape s, int transposed, double *x);
