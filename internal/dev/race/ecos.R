# Usage: ecos.R FILE FORM. Solves the problem that the race wrote to FILE, as it is for the
# form "dual" and as its dual for "primal", and prints: solved, seconds, objective, iterations.
suppressMessages({library(Matrix); library(ECOSolveR)})
args <- commandArgs(TRUE)
input <- file(args[1], "rb")
vector <- function() readBin(input, "double", readBin(input, "double", 1, endian = "little"), endian = "little")
triplets <- function(rows, cols) {
  t <- matrix(vector(), nrow = 3)
  sparseMatrix(i = t[1, ] + 1, j = t[2, ] + 1, x = t[3, ], dims = c(rows, cols))
}
l <- vector(); q <- vector(); s <- vector(); cost <- vector(); h <- vector(); b <- vector()
G <- triplets(length(h), length(cost)); A <- triplets(length(b), length(cost))
dims <- list(l = l, q = if (length(q) > 0) q, e = 0)
if (args[2] == "dual") {
  r <- ECOS_csolve(cost, G, h, dims, if (length(b) > 0) A, b)
  objective <- -r$summary[["pcost"]]
} else {
  n <- length(h)
  select <- sparseMatrix(i = 1:n, j = 1:n, x = -1, dims = c(n, n + length(b)))
  r <- ECOS_csolve(c(h, b), select, numeric(n), dims, t(rbind(G, A)), -cost)
  objective <- r$summary[["pcost"]]
}
cat(as.integer(r$retcodes[["exitFlag"]] == 0), r$timing[["tsetup"]] + r$timing[["tsolve"]],
    sprintf("%.17g", objective), r$retcodes[["iter"]], "\n")
