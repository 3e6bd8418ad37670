function hpgsrn_port(vectors, traces)
% Algorithm 3.2 in the MATLAB language. Runs each test vector and writes its trace.
if ~exist(traces, 'dir'), mkdir(traces); end
for file = dir(fullfile(vectors, 'problems', '*.json'))'
    P = jsondecode(fileread(fullfile(file.folder, file.name)));
    out = fopen(fullfile(traces, [file.name 'l']), 'w');
    fprintf(out, '%s\n', P.trace_header);
    run_problem(P, out);
    fclose(out);
end
end

function run_problem(P, out)
p = P.parameters; A = P.A; lam = P.lam; q = P.q; x = P.x0(:);
if isstruct(A)  % Under --sparse the file has it in compressed columns.
    columns = repelem(1:numel(x), diff(A.start(:))');
    A = sparse(A.index(:) + 1, columns(:), A.value(:), A.shape(1), A.shape(2));
end
F = @(v) loss(P, A * v) + lam * sum(abs(v) .^ q);
mu = 1;
seconds = 0; lap = tic;  % The clock stands still while a line is written.
for k = 0:P.steps
    [~, slopes, weights] = loss(P, A * x);
    g = A' * slopes;
    % (S1)
    if isnumeric(P.mu)
        mu = P.mu;
    elseif k > 0 && any(x ~= x_old)
        mu = (x - x_old)' * (g - g_old) / norm(x - x_old)^2;
    end
    mu = min(max(mu, p.mu_min), p.mu_max);
    seconds = seconds + toc(lap);
    write_iterate(out, k, x, mu, seconds);
    lap = tic;
    if k == P.steps, return; end
    mu_bar = mu;
    x_bar = prox(x - g / mu_bar, lam / mu_bar, q);
    while F(x_bar) > F(x) - p.alpha / 2 * norm(x_bar - x)^2
        mu_bar = p.tau * mu_bar;
        x_bar = prox(x - g / mu_bar, lam / mu_bar, q);
    end
    % (S2)
    if mu_bar * norm(x - x_bar, inf) <= P.epsilon
        write_iterate(out, k + 1, x, mu, seconds + toc(lap));
        return
    end
    x_old = x; g_old = g;
    % (S3)
    omega = @(v) mu_bar + lam * q * (q - 1) * min(abs(v(v ~= 0)))^(q - 2);
    if ~(isequal(sign(x), sign(x_bar)) && omega(x) >= omega(x_bar) / 2)
        x = x_bar;
        continue
    end
    % (S4)
    S = x ~= 0; u = x(S); B = full(A(:, S));
    r = g(S) + lam * q * sign(u) .* abs(u) .^ (q - 1);
    H = B' * (weights .* B) + diag(lam * q * (q - 1) * abs(u) .^ (q - 2));
    zeta = max(-min(eig((H + H') / 2)), 0);
    G = H + (p.b1 * zeta + p.b2 * norm(r)^p.sigma) * eye(numel(u));
    d = zeros(size(x));
    d(S) = -G \ r;
    % (S5)
    alpha = 1;
    while F(x + alpha * d) > F(x) + p.rho * alpha * (r' * d(S))
        alpha = p.beta * alpha;
    end
    % (S6)
    x = x + alpha * d;
end
end

function write_iterate(out, k, x, mu, seconds)
entries = sprintf('%.17g,', x);
fprintf(out, '{"k": %d, "x": [%s], "mu": %.17g, "seconds": %.6f}\n', k, entries(1:end-1), mu, seconds);
end

function [value, slopes, weights] = loss(P, z)
b = P.b(:);
if strcmp(P.loss, 'logistic')
    value = sum(max(-b .* z, 0) + log1p(exp(-abs(z))));
    wrong = 1 ./ (1 + exp(b .* z));
    slopes = -b .* wrong; weights = wrong .* (1 - wrong);
else
    value = norm(z - b)^2 / 2;
    slopes = z - b; weights = ones(size(z));
end
end

function x = prox(y, weight, q)
jump = (2 * weight * (1 - q))^(1 / (2 - q));
keep = abs(y) > jump * (2 - q) / (2 - 2 * q);
t = abs(y(keep));
for i = 1:60  % A contraction by q/2 or better.
    t = abs(y(keep)) - weight * q * t .^ (q - 1);
end
x = zeros(size(y));
x(keep) = sign(y(keep)) .* t;
end
