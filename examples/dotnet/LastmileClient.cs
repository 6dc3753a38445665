using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;

namespace Lastmile;

public record RepairRequest(string Language, string Formula, string Locale = "", bool Check = false, Context? Context = null);
public record Context(IReadOnlyList<Symbol> Symbols, bool Complete = false);
public record Symbol(string Name, string Kind = "SYMBOL_KIND_UNSPECIFIED", string Type = "", IReadOnlyList<Symbol>? Members = null);

public record RepairResponse(string Outcome, IReadOnlyList<Candidate> Candidates, IReadOnlyList<Diagnostic> Diagnostics, IReadOnlyList<Finding> Findings);
public record Diagnostic(Span Span, string Code, string Message);
public record Finding(Span Span, string Code, string Message, string Severity, IReadOnlyList<Candidate> Fixes);
public record Edit(Span Span, string Replacement, string Rule, string Message);

public record CheckFilesRequest(IReadOnlyList<NamedFile> Files, bool Fix = false);
public record NamedFile(string Name, byte[] Content);
/// <summary>A file that is in Errors was not checked, and so has no problems.</summary>
public record CheckFilesResponse(IReadOnlyList<Problem> Problems, IReadOnlyList<NamedFile> Fixed, IReadOnlyList<Problem> Remaining, IReadOnlyList<FileError> Errors);
public record Problem(string Path, string Place, string Formula, string Code, string Severity, string Message, Span Span, IReadOnlyList<Candidate> Fixes);
public record FileError(string Name, string Message);

/// <summary>Offsets count UTF-16 units, as .NET's strings do.</summary>
public record Span(int Start, int End);

public record Candidate(string Formula, IReadOnlyList<Edit> Edits, double Confidence, bool Safe = false)
{
    /// <summary>Makes the edits in place, as an editor would, from the last so that offsets hold.</summary>
    public void ApplyTo(StringBuilder text)
    {
        foreach (var edit in Edits.Reverse())
        {
            text.Remove(edit.Span.Start, edit.Span.End - edit.Span.Start).Insert(edit.Span.Start, edit.Replacement);
        }
    }
}

/// <summary>A client of lastmile's HTTP API. Give the HttpClient the server's BaseAddress, and any token.</summary>
public sealed class LastmileClient(HttpClient http)
{
    private const int MostAttempts = 5;
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web);

    /// <summary>For a whole call, with its retries.</summary>
    public TimeSpan Deadline { get; init; } = TimeSpan.FromSeconds(5);
    public TimeSpan DeadlineForFiles { get; init; } = TimeSpan.FromSeconds(60);

    /// <exception cref="HttpRequestException">The request is refused, or the server stays busy or away.</exception>
    /// <exception cref="OperationCanceledException">The deadline has passed.</exception>
    public Task<RepairResponse> RepairAsync(RepairRequest request, CancellationToken cancellation = default) =>
        CallAsync<RepairResponse>("v1/repair", request, Deadline, cancellation);

    /// <inheritdoc cref="RepairAsync"/>
    public Task<CheckFilesResponse> CheckFilesAsync(CheckFilesRequest request, CancellationToken cancellation = default) =>
        CallAsync<CheckFilesResponse>("v1/files:check", request, DeadlineForFiles, cancellation);

    private async Task<T> CallAsync<T>(string route, object request, TimeSpan time, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(time);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await SendAsync<T>(route, request, deadline.Token);
            }
            catch (HttpRequestException error) when (attempt < MostAttempts && IsPassing(error.StatusCode))
            {
                // Calls keep no state, so they are safe to repeat. Chance spreads the callers out.
                var pause = Math.Min(100 << (attempt - 1), 1000) * (0.5 + Random.Shared.NextDouble());
                await Task.Delay(TimeSpan.FromMilliseconds(pause), deadline.Token);
            }
        }
    }

    private static bool IsPassing(HttpStatusCode? status) =>
        status is null or HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable or HttpStatusCode.BadGateway;

    private async Task<T> SendAsync<T>(string route, object request, CancellationToken cancellation)
    {
        using var body = new StringContent(JsonSerializer.Serialize(request, Json), Encoding.UTF8, "application/json");
        using var response = await http.PostAsync(route, body, cancellation);
        if (!response.IsSuccessStatusCode)
        {
            throw new HttpRequestException(await response.Content.ReadAsStringAsync(cancellation), null, response.StatusCode);
        }
        return await response.Content.ReadFromJsonAsync<T>(Json, cancellation)
            ?? throw new JsonException("The reply is empty");
    }
}
