% Writes workspace.txt in Octave's default format, and its numeric variables as full doubles to arrays.mat.
randn("state", 1);
save_header_format_string("# Created by Octave 7.3.0");
a_cell = {1, "two lines\n# name: trap"; [1 2], struct("trap", 1)};
a_handle = @(x) x + a_cell;
a_struct.trap = [1 2];
a_text = ["ab"; "cd"];
bools = logical([1 0; 0 1]);
column = randn(3, 1);
complex_matrix = [1 2i; 2i 1];
cube = reshape(kron(column, kron(column, column)), 3, 3, 3);
diagonal = diag([1 -2 3]);
global global_matrix;
global_matrix = [1 2; 2 5];
integers = int16([1 -2; -2 3]);
permutation = eye(3)(:, [2 3 1]);
samples = [randn(5, 2); NA 1];
singles = single(column * column');
sparse_bools = sparse(logical([0 1; 1 0]));
sparse_matrix = sparse([1 2 4], [2 1 4], [1.5 1.5 -3], 5, 5);
unfolded = reshape(cube, 3, 9);
whole_samples = int32([1 7; 5 2; 3 3]);
save workspace.txt;
for name = who()'
  value = eval(name{1});
  if (isnumeric(value) || islogical(value)) && isreal(value)
    arrays.(name{1}) = full(double(value));
  end
end
save("-v6", "arrays.mat", "-struct", "arrays");
