using System.CommandLine;
using System.Globalization;
using HiMtf.Gateway.Bench;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

/// <summary>Measures latency against load: of a gateway of its own beside the two floors, or of any acceptor.</summary>
internal static class BenchCommand
{
    private const int MaxRate = 10_000_000;
    private const int MaxSeconds = 3_600;
    private const int MaxNameLength = 64;

    private static readonly Option<string> _rate = Define(
        "rate",
        "N",
        "Offers only this many orders a second [default: rising loads]"
    );
    private static readonly Option<string> _seconds = Define("seconds", "N", "How long each load lasts [default: 1]");
    private static readonly Option<string> _chart = Define("chart", "FILE", "Also draws the chart as SVG");
    private static readonly Option<bool> _json = new("--json") { Description = "Prints the figures as JSON" };
    private static readonly Option<string> _isin = Define("isin", "ISIN", "With --port: the instrument of the orders");
    private static readonly Option<string> _price = Define("price", "N", "With --port: their price");
    private static readonly Option<string> _host = Define(
        "host",
        "HOST",
        "With --port: the acceptor's host [default: 127.0.0.1]"
    );
    private static readonly Option<string> _sender = Define(
        "sender",
        "ID",
        "With --port: the session's CompID [default: MEMBER1]. Its password is taken from HIMTF_PASSWORD"
    );

    public static Command Define()
    {
        var command = new Command(
            "bench",
            "Measures a gateway of its own beside the bare socket and disk. With --port, it sends real orders to any acceptor"
        )
        {
            _rate,
            _seconds,
            _chart,
            _json,
            _isin,
            _price,
            _host,
            _sender,
        };
        command.SetAction((arguments, _) => RunAsync(arguments));
        return command;
    }

    private static Option<string> Define(string name, string value, string description) =>
        new($"--{name}") { HelpName = value, Description = description };

    private static async Task<int> RunAsync(ParseResult arguments)
    {
        var console = arguments.InvocationConfiguration;
        var settings = SettingOptions.SettingsIn(arguments);
        var given = SettingOptions.In(arguments);
        var ladder = LadderIn(arguments);
        var acceptor = given.ContainsKey("port") ? AcceptorIn(arguments, settings) : null;
        RefuseWhatHasNoUse(arguments, given, drivesOwn: acceptor is null);
        if (acceptor is null && settings.Durability == Durability.Cluster)
            throw new InputException("bench starts no cluster. Start one, and give its --port, --isin and --price.");

        // It is opened now, so that a wrong path costs no run.
        await using var chart = arguments.GetValue(_chart) is { } path ? File.CreateText(path) : null;
        using var stop = new StopSignal();
        var run = new BenchRun(ladder, console.Error, stop.Received);
        await BenchRun.WarmUpClientAsync();
        if (acceptor is null)
            await MeasureOwnAsync(run, settings, given, console.Error);
        else
            await run.MeasureAsync(acceptor);

        if (chart is not null)
            await chart.WriteAsync(LoadChart.Draw(run.Rungs));
        Print(run.Rungs, arguments.GetValue(_json), console.Output);
        return run.IsClean && !stop.Received.IsCompleted ? ExitCode.Done : ExitCode.Negative;
    }

    private static async Task MeasureOwnAsync(
        BenchRun run,
        Settings settings,
        Dictionary<string, string?> given,
        TextWriter notes
    )
    {
        bool Wants(Durability durability) => !given.ContainsKey("durability") || settings.Durability == durability;
        string parent = given.ContainsKey("data") ? settings.Data : Path.GetTempPath();
        if (!Directory.Exists(parent))
            throw new InputException(
                $"{parent}: there is no such folder. Give one on the disk to be measured as --data."
            );

        var folder = Directory.CreateDirectory(Path.Combine(parent, $"himtf-bench-{Guid.NewGuid():N}"));
        try
        {
            bool isInMemory = new DriveInfo(folder.FullName).DriveType == DriveType.Ram;
            string disk = isInMemory ? "which is in memory; name a real disk with --data" : "and is deleted afterwards";
            await notes.WriteLineAsync($"The data goes to {folder.FullName}, {disk}.");
            await run.MeasureFloorAsync("bare socket", disk: null);
            if (Wants(Durability.Os))
                await run.MeasureGatewayAsync(Durability.Os, settings, folder);
            if (Wants(Durability.Disk))
            {
                await run.MeasureFloorAsync("bare disk", new DiskFolder(folder.FullName));
                await run.MeasureGatewayAsync(Durability.Disk, settings, folder);
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Print(List<Rung> rungs, bool asJson, TextWriter output)
    {
        if (asJson)
        {
            BenchReport.WriteJson(rungs, output);
            return;
        }

        BenchReport.WriteTable(rungs, output);
        BenchReport.WriteChart(rungs, output);
    }

    private static Ladder LadderIn(ParseResult arguments)
    {
        decimal seconds = NumberIn(arguments, _seconds, MaxSeconds, decimals: 3) ?? 1;
        decimal? rate = NumberIn(arguments, _rate, MaxRate, decimals: 0);
        if (rate * seconds is < 1 or > Pace.MaxRequests)
            throw new InputException($"--rate times --seconds must be from 1 to {Pace.MaxRequests} orders.");
        return new Ladder((double)seconds, (int?)rate);
    }

    private static Acceptor AcceptorIn(ParseResult arguments, Settings settings)
    {
        decimal? price = NumberIn(arguments, _price, Price.Max.Value, Price.Decimals);
        if (price is null || NameIn(arguments, _isin) is not { } isin)
            throw new InputException(
                "--port needs --isin and --price: an instrument of that acceptor, and a price that it takes."
            );

        string host = NameIn(arguments, _host, maxLength: 253) ?? "127.0.0.1";
        return new Acceptor($"{host}:{settings.Port}", host, settings.Port)
        {
            Sender = NameIn(arguments, _sender) ?? "MEMBER1",
            CompId = settings.CompId,
            Password = Secret.Read("PASSWORD") is { } password ? Secret.BytesOf(password) : null,
            Isin = isin,
            Price = Price.From(price.Value),
        };
    }

    private static void RefuseWhatHasNoUse(ParseResult arguments, Dictionary<string, string?> given, bool drivesOwn)
    {
        Option<string>[] ofAcceptor = [_isin, _price, _host, _sender];
        var named = ofAcceptor
            .Where(option => arguments.GetValue(option) is not null)
            .Select(option => option.Name[2..]);
        if (drivesOwn && named.Concat(given.Keys.Intersect(["comp-id"])).FirstOrDefault() is { } needsPort)
            throw new InputException($"--{needsPort} is for an acceptor that is running. Give its --port too.");

        string[] ofOwnGateway = ["data", "durability", "threads", "idle", "first-core"];
        if (!drivesOwn && ofOwnGateway.FirstOrDefault(given.ContainsKey) is { } needsOwn)
            throw new InputException($"--{needsOwn} is for bench's own gateway, and with --port it starts none.");
    }

    private static decimal? NumberIn(ParseResult arguments, Option<string> option, decimal max, int decimals)
    {
        if (arguments.GetValue(option) is not { } text)
            return null;

        // 10.000 may mean ten thousand, so a whole number takes no point.
        var style = decimals == 0 ? NumberStyles.None : NumberStyles.AllowDecimalPoint;
        bool isNumber = decimal.TryParse(text, style, CultureInfo.InvariantCulture, out decimal number);
        if (isNumber && number > 0 && number <= max && number == Math.Round(number, decimals))
            return number;
        string form = decimals == 0 ? "in digits alone" : $"with up to {decimals} decimals after a point";
        throw new InputException($"{option.Name}: '{text}' must be a number above 0 and up to {max:0}, {form}");
    }

    private static string? NameIn(ParseResult arguments, Option<string> option, int maxLength = MaxNameLength)
    {
        string? text = arguments.GetValue(option);
        if (text is null || (text.Length > 0 && text.Length <= maxLength && !text.ContainsAnyExceptInRange('!', '~')))
            return text;
        throw new InputException($"{option.Name}: '{text}' must be 1 to {maxLength} ASCII characters with no space");
    }
}
