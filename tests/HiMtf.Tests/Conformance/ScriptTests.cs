using System.Text;
using System.Text.RegularExpressions;
using HiMtf.Engine.Connections;

namespace HiMtf.Tests;

/// <summary>
/// Plays session scripts against the real session layer, numbering, journal and resends. A line that starts with I is
/// sent, and one with E is expected; i and e open and close connections.
/// </summary>
public sealed partial class ScriptTests : IDisposable
{
    private const string Absent = "(none here)";

    private static readonly string[] _mayDiffer = ["52", "58", "60", "122"];

    private readonly TestVenue _venue = new(
        files: Sample.Venue with
        {
            Sessions = "comp_id,firm,role,reset_on_logon\nTW,TW,member,yes\nKEEPER,TW,member,no",
        },
        options: new VenueOptions { CompId = "ISLD" },
        application: new EchoApplication()
    );

    private readonly Dictionary<string, (TestMember Member, Queue<Wire> Unread)> _connections = [];

    public static TheoryData<string> Scripts => ScriptsIn(Repository.PathOf("../shared/conformance/fix44"), "*.def");

    public static TheoryData<string> Transcripts =>
        ScriptsIn(Repository.PathOf("tests/HiMtf.Tests/Conformance/Transcripts"), "*.fix");

    public void Dispose() => _venue.Dispose();

    [Theory]
    [MemberData(nameof(Scripts))]
    public void The_QuickFixN_acceptance_script_passes(string name) =>
        Play(Repository.Shared($"conformance/fix44/{name}"));

    [Theory]
    [MemberData(nameof(Transcripts))]
    public void Our_own_transcript_passes(string name) =>
        Play(Repository.PathOf($"tests/HiMtf.Tests/Conformance/Transcripts/{name}"));

    private static TheoryData<string> ScriptsIn(string folder, string pattern) =>
        Directory.Exists(folder) ? [.. Directory.GetFiles(folder, pattern).Select(Path.GetFileName).Order()] : [Absent];

    // SessionReset.def says in a comment that the answer to a reset has 141=Y, and then leaves it out.
    private static string TextOf(string path)
    {
        string script = File.ReadAllText(path, Encoding.Latin1).Replace('\u0001', '|');
        return Path.GetFileName(path) == "SessionReset.def"
            ? script.Insert(script.LastIndexOf("108=30|10=", StringComparison.Ordinal), "141=Y|")
            : script;
    }

    private static string Comparable(Wire message) =>
        string.Join(
            '|',
            message
                .Fields.Where(field => field.Tag is not ("9" or "10"))
                .OrderBy(field => int.Parse(field.Tag, null))
                .Select(field => _mayDiffer.Contains(field.Tag) ? field.Tag : $"{field.Tag}={field.Value}")
        );

    [GeneratedRegex(@"^([iIeE])(?:(\d),)?(.*)$")]
    private static partial Regex Step();

    [GeneratedRegex(@"<TIME([-+]\d+)?>")]
    private static partial Regex Time();

    private void Play(string path)
    {
        var steps = TextOf(path)
            .Split('\n')
            .Select(line => Step().Match(line.TrimEnd('\r', ' ')))
            .Where(step => step.Success)
            .ToList();
        Assert.NotEmpty(steps);
        foreach (var step in steps)
        {
            var (kind, name, text) = (step.Groups[1].Value, step.Groups[2].Value, step.Groups[3].Value);
            if (text == "CONNECT")
                _connections[name] = (_venue.Connect("TW"), []);
            var (member, unread) = _connections[name];
            member.Validates = false;
            if (kind == "I")
                member.Link.Write(Wire.Bytes(Complete(text)));
            else if (kind == "i" && text == "DISCONNECT")
                member.Drop();
            else if (kind is "E" or "e")
                Assert.Equal(kind == "e" ? "closed" : Comparable(new Wire(text)), Next(member, unread));
            _venue.Settle();
        }
    }

    private string Complete(string text)
    {
        text = Time()
            .Replace(text, time =>
                Wire.Stamp(
                    _venue
                        .Clock.GetUtcNow()
                        .AddSeconds(time.Groups[1].Success ? int.Parse(time.Groups[1].Value, null) : 0)
                )
            );
        int body = text.IndexOf('|', StringComparison.Ordinal) + 1,
            trailer = text.LastIndexOf("|10=", StringComparison.Ordinal) + 1;
        string tail = trailer > 0 ? text[trailer..] : "",
            head = text[..^tail.Length];
        if (head.StartsWith("8=", StringComparison.Ordinal) && !head[body..].StartsWith("9=", StringComparison.Ordinal))
            head = head.Insert(body, $"9={head.Length - body}|");
        return tail.Length > 0 ? head + tail : Wire.Seal(head);
    }

    private string Next(TestMember member, Queue<Wire> unread)
    {
        for (int waitedMs = 0; waitedMs < 20_000; waitedMs += 100, _venue.Wait(100))
        {
            member.Read().ForEach(unread.Enqueue);
            if (unread.TryDequeue(out var message))
                return Comparable(message);
            if (member.Link.HasEnded)
                return "closed";
        }

        return "silence";
    }
}
