\\ The fastest way from a discriminant to a curve that PARI/GP has, on one thread.
\\ Read it, then call baseline(D, p, order), which returns the CPU milliseconds.
default(nbthreads, 1);
install("disc_best_modinv", "lL");
install("FpX_oneroot_split", "GG");
install("Fp_modinv_to_j", "GLG");

has_order(curve, order) = ellmul(curve, random(curve), order) == [0];

baseline(D, p, order) = {
  my(begin = getabstime(), invariant = disc_best_modinv(D), value, curve);
  value = FpX_oneroot_split(lift(Mod(polclass(D, invariant), p)), p);
  curve = ellinit(ellfromj(Mod(Fp_modinv_to_j(value, invariant, p), p)));
  if (!has_order(curve, order), curve = ellinit(elltwist(curve)));
  if (!has_order(curve, order), error("no twist has the order"));
  getabstime() - begin;
}
