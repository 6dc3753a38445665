// Prints a formula with its repair applied, if that is safe, or else a file's problems.
using System.Text;
using Lastmile;

if (args.Length is not (2 or 3))
{
    Console.Error.WriteLine("usage: dotnet run -- http://127.0.0.1:8080 excel '=SUM(A1'");
    Console.Error.WriteLine("       dotnet run -- http://127.0.0.1:8080 budget.xlsx");
    return 2;
}
Console.OutputEncoding = new UTF8Encoding(false);
using var http = new HttpClient { BaseAddress = new Uri(args[0]) };
try
{
    var client = new LastmileClient(http);
    if (args.Length == 2)
    {
        var report = await client.CheckFilesAsync(new([new(args[1], File.ReadAllBytes(args[1]))]));
        var lines = report.Errors.Select(error => $"not checked: {error.Message}")
            .Concat(report.Problems.Select(problem => $"{problem.Place}: {problem.Message}")).ToList();
        lines.ForEach(Console.WriteLine);
        return lines.Count == 0 ? 0 : 1;
    }
    var response = await client.RepairAsync(new RepairRequest(args[1], args[2]));
    var text = new StringBuilder(args[2]);
    if (response.Candidates is [{ Safe: true } best, ..])
    {
        best.ApplyTo(text);
    }
    Console.WriteLine(text);
    return 0;
}
catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
{
    Console.Error.WriteLine(error is HttpRequestException ? error.Message : "The deadline has passed");
    return 1;
}
