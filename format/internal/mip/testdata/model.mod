set I := {'a b','c-d','e'};
var x{I} binary; var n integer >= -3, <= 7; var t; var f = 2; var u integer >=0; var unused binary;
maximize gain: sum{i in I} 1.5*x[i] + 0.25*n - t/10 + 4.5 + f + u;
s.t. one: sum{i in I} x[i] = 1;
s.t. rng: 2 <= x['e'] + 2*n + 3*u <= 9.5;
s.t. def: t = 3*x['a b'] + n;
s.t. empty: 0*n >= -1;
end;
