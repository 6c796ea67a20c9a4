using System.Globalization;
using HiMtf.Engine.Control;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Harness;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;
using Microsoft.Extensions.Logging.Abstractions;
using Spectre.Console;
using Message = QuickFix.Message;

namespace HiMtf.Gateway.Demo;

/// <summary>A sample venue in a temporary folder, its members, and the table in which their doings are shown.</summary>
internal sealed class DemoVenue : IAsyncDisposable
{
    private readonly IAnsiConsole _console;
    private readonly DirectoryInfo _folder;
    private readonly Member[] _members;
    private Table _table = new();

    private DemoVenue(IAnsiConsole console, DirectoryInfo folder, RunningGateway gateway, Member[] members)
    {
        _console = console;
        _folder = folder;
        Gateway = gateway;
        _members = members;
    }

    public RunningGateway Gateway { get; }

    public Member Bank1 => _members[0];

    public Member Bank2 => _members[1];

    public Member Specialist => _members[2];

    public int MessageCount { get; private set; }

    public IReadOnlyList<string> Rejects => [.. _members.SelectMany(member => member.RejectsSent)];

    public static async Task<DemoVenue> StartAsync(IAnsiConsole console)
    {
        var folder = Directory.CreateTempSubdirectory("himtf-demo-");
        var topLevelFiles = ConfigFolder.Defaults.Where(file => !file.Key.Contains('/', StringComparison.Ordinal));
        foreach (var (name, read) in topLevelFiles)
            await File.WriteAllTextAsync(Path.Combine(folder.FullName, name), read());

        var options = ScratchVenue.OptionsFor(folder.FullName, DemoScenes.Start);
        options["idle"] = "sleep";
        options["market:rfeTimeoutMs"] = "30000"; // So that the scene plays the same on a busy machine.
        var setup = Setup.Load(options);
        var gateway = await RunningGateway.StartAsync(setup, NullLogger.Instance);

        // With --serve the members send without end, and their store is in memory.
        Dictionary<string, string> forgetful = new() { ["PersistMessages"] = "N" };
        int port = gateway.FixEndPoint.Port;
        string[] compIds = ["MEMBER1", "MEMBER2", "SPECIALIST1"];
        var logons = compIds.Select(id => Member.LogOnAsync(new MemberOptions(id, port) { Settings = forgetful }));
        var members = await Task.WhenAll(logons);
        return new DemoVenue(console, folder, gateway, members);
    }

    public async Task SceneAsync(string title, Func<Task> play)
    {
        _table = new Table()
            .Border(TableBorder.Rounded)
            .BorderColor(Color.Grey)
            .AddColumns("Who", "Does", "The venue answers");
        _table.Columns[0].NoWrap();
        await play();
        _console.MarkupLine($"\n[bold]{Markup.Escape(title)}[/]");
        _console.Write(_table);
    }

    /// <summary>Sends a message, and shows it with all that any member is told as a result.</summary>
    public async Task SendAsync(Member member, string what, Message message)
    {
        member.Send(message);
        await ShowAsync(member.CompId, what, member);
    }

    public async Task MoveClockAsync(string time, string what)
    {
        var moment = DateTime.Parse(time, CultureInfo.InvariantCulture);
        await Gateway.Control.MakeAsync(new MoveClock(RomeTime.ToUs(moment)), new Actor("demo", $"clock to {time}"));
        await ShowAsync("clock", $"{moment.ToString("dddd HH:mm", CultureInfo.InvariantCulture)}: {what}", null);
    }

    public async Task ExecuteAsync(string who, string what, Command command)
    {
        var result = await Gateway.Control.MakeAsync(command, new Actor("demo", what));
        if (result.Status != CommandStatus.Done)
            throw new InvalidOperationException(string.Join(' ', result.Faults));
        await ShowAsync(who, what, null);
    }

    public void Note(string text) => _table.AddRow("", "", $"[blue]{Markup.Escape(text)}[/]");

    public async ValueTask DisposeAsync()
    {
        await Gateway.DisposeAsync();
        await Task.WhenAll(_members.Select(member => member.DisposeAsync().AsTask()));
        _folder.Delete(recursive: true);
    }

    private static string ColourOf(Message answer)
    {
        if (Wording.IsRefusal(answer))
            return "red";
        return Wording.IsFill(answer) ? "green" : "default";
    }

    private async Task ShowAsync(string who, string what, Member? sender)
    {
        List<string> answers = [];
        foreach (var member in _members.OrderBy(member => member != sender))
        {
            foreach (var answer in await member.DrainAsync())
            {
                string receiver = member == sender ? "" : $"[grey]to {member.CompId}:[/] ";
                answers.Add($"{receiver}[{ColourOf(answer)}]{Markup.Escape(Wording.Describe(answer))}[/]");
            }
        }

        MessageCount += answers.Count;
        _table.AddRow(who, Markup.Escape(what), string.Join('\n', answers));
    }
}
