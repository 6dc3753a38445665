// Prints a formula with its repair applied, if that is safe.
using System.Text;
using Lastmile;

if (args.Length != 3)
{
    Console.Error.WriteLine("usage: dotnet run -- http://127.0.0.1:8080 excel '=SUM(A1'");
    return 2;
}
Console.OutputEncoding = new UTF8Encoding(false);
using var http = new HttpClient { BaseAddress = new Uri(args[0]) };
try
{
    var response = await new LastmileClient(http).RepairAsync(new RepairRequest(args[1], args[2]));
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
