% Blocks of norm 1, with sizes that are drawn anew in each trial:
% grouprecover sweep --problem examples/unequal_blocks.m --param problem.largest=4,12 --m 64 --group-count 40 --k 1-12
function [A, x, groups] = unequal_blocks(k, m, group_count, largest = 8)
  groups = repelem(1:group_count, randi(largest, 1, group_count))';
  A = randn(m, numel(groups)) / sqrt(m);
  x = randn(size(groups)) .* ismember(groups, randperm(group_count, k));
  norms = sqrt(accumarray(groups, x .^ 2));
  x ./= max(norms(groups), realmin);
end
