\\ Writes class-polynomials.tsv: gp -qf -s 2G class-polynomials.gp > class-polynomials.tsv
\\ One value stands for each Hilbert class polynomial: H_D(1000003) modulo 2^61 - 1.
default(nbthreads, 1);
row(D) = {
  my(H = polclass(D), cycles = quadclassunit(D).cyc);
  print(D, "\t", strjoin(cycles, ","), "\t", lift(subst(H, x, Mod(1000003, 2^61 - 1))));
}
print("D\tclass group\tresidue");
forstep(D = -3, -5000, -1, if (D % 4 < 2, row(D)));
for (k = 1, 24, row(-(20000 * k + [3, 4, 7, 8, 11, 15][k % 6 + 1])));
{
  foreach([-9563, -15015, -40039, -120120, -1000003, -2042040, -3 * 101^2, -4 * 210^2, -7 * 2^14,
    -23 * 3^8, -163 * 35^2, -420 * 12^2], D, row(D));
}
quit
