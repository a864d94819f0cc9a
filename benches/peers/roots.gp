\\ The usual search in PARI/GP: the rational roots in x4 at each triple of the other variables.
\\ F is a polynomial in x1..x4 and S holds the four sorted sets. Prints the zeros and the seconds.
search(F, S) =
{
  my(zeros = 0, start = getwalltime());
  foreach(S[1], a,
    my(Fa = subst(F, 'x1, a));
    foreach(S[2], b,
      my(Fb = subst(Fa, 'x2, b));
      foreach(S[3], c,
        foreach(nfroots(, subst(Fb, 'x3, c)), d, if(setsearch(S[4], d), zeros++)))));
  print(zeros, " ", (getwalltime() - start) / 1000.);
}
