# The Adams-Johnson linearization in GNU MathProg.
#
# y[i,j,p,q] stands for the product x[i,p] x[j,q]. As y[j,i,q,p] is the same product, only i < j has
# a variable.
#
#     qapmodels validate --random 40 --milp-command \
#         "glpsol --check -m examples/layers/adams_johnson.mod -d {ampl} --wfreemps {mps}"

param n integer, > 0;
set N := 1..n;

param flow{N, N};
param distance{N, N};
param linear{N, N} default 0;

set PAIRS := {i in N, j in N, p in N, q in N: i < j and p != q};

var x{N, N} binary;
var y{PAIRS} >= 0;

minimize total_cost:
    sum{i in N, p in N} (linear[i,p] + flow[i,i] * distance[p,p]) * x[i,p]
  + sum{(i,j,p,q) in PAIRS} (flow[i,j] * distance[p,q] + flow[j,i] * distance[q,p]) * y[i,j,p,q];

subject to place{i in N}: sum{p in N} x[i,p] = 1;

subject to fill{p in N}: sum{i in N} x[i,p] = 1;

subject to place_other{i in N, p in N, j in N: j != i}:
    sum{q in N: q != p} (if i < j then y[i,j,p,q] else y[j,i,q,p]) = x[i,p];

subject to fill_other{i in N, p in N, q in N: q != p}:
    sum{j in N: j != i} (if i < j then y[i,j,p,q] else y[j,i,q,p]) = x[i,p];

end;
