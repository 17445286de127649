-- The paper's steps with Macaulay2's standard commands, and no tuning.
eigenpair = {lam, c0, c1, c2, d0, d1, d2};
odeCoefficients = {a1, a2, a3, a4, a5, b1, b2, b3, b4, b5};
small = QQ(monoid [odeCoefficients]);
big = QQ[eigenpair | odeCoefficients];
plane = big[x, y];

terms2 = matrix {{x, y, x^2, x*y, y^2}};
field = terms2 * transpose matrix {{a1, a2, a3, a4, a5}, {b1, b2, b3, b4, b5}};
rate = p -> (field * jacobian matrix {{p}})_(0, 0);
(top', bottom') = (c0 + c1*x + c2*y, d0 + d1*x + d2*y);
residual = bottom' * rate top' - top' * rate bottom' - lam * top' * bottom';

J = ideal sub(last coefficients residual, big);
for trivial in {{lam}, {c0, c1, c2}, {d0, d1, d2}} do (
    J = saturate(J, ideal trivial);
    print numgens J);
E = trim sub(eliminate(take(gens big, #eigenpair), J), small);
Q = last sort(decompose E, dim);
-- The paper's criterion: all first derivatives vanish.
X = first decompose(Q + ideal jacobian Q);
print apply({E, Q, X}, I -> numgens trim I);
