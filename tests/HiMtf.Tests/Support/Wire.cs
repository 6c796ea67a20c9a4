using System.Text;
using HiMtf.Harness;
using QuickFix.DataDictionary;

namespace HiMtf.Tests;

/// <summary>A FIX message as plain text, with | for SOH. It shares no code with the gateway's codec.</summary>
internal sealed class Wire(string text)
{
    private static readonly QuickFix.FIX44.MessageFactory _factory = new();

    private int[] _tags;

    public static DataDictionary Stock { get; } = new(MemberOptions.OpenStockDictionary());

    public static DataDictionary Ours { get; } = new(Repository.PathOf("fixspec/HiMtf44.xml"));

    public IReadOnlyList<(string Tag, string Value)> Fields { get; } =
    [
        .. text.TrimEnd('|')
            .Split('|')
            .Select(field => field.Split('=', 2))
            .Select(pair => (pair[0], pair.ElementAtOrDefault(1))),
    ];

    public string Type => this[35];

    public int SeqNum => int.Parse(this[34], null);

    /// <summary>The reject code at the start of Text(58); or OK.</summary>
    public string Code =>
        this[39] == "8" || Type is "9" or "Y" || this[297] == "5" || this[531] == "0" ? this[58].Split(':')[0] : "OK";

    public string this[int tag]
    {
        get
        {
            _tags ??= [.. Fields.Select(field => int.TryParse(field.Tag, out int number) ? number : -1)];
            return Array.IndexOf(_tags, tag) is >= 0 and var index ? Fields[index].Value : null;
        }
    }

    public static byte[] Bytes(string text) => Encoding.Latin1.GetBytes(text.Replace('|', '\u0001'));

    public static string Text(ReadOnlySpan<byte> bytes) => Encoding.Latin1.GetString(bytes).Replace('\u0001', '|');

    public static string Stamp(DateTimeOffset time) => time.UtcDateTime.ToString("yyyyMMdd-HH:mm:ss.fff", null);

    /// <summary>Puts BeginString and BodyLength before a body, and CheckSum after it.</summary>
    public static string Frame(string body) => Seal($"8=FIX.4.4|9={body.Length}|{body}");

    public static string Seal(string head) => $"{head}10={Bytes(head).Sum(b => b) % 256:000}|";

    /// <summary>
    /// Takes the whole messages off the front of a stream, and insists that each is framed correctly.
    /// </summary>
    public static List<Wire> Take(ref string stream)
    {
        List<Wire> messages = [];
        int at = 0;
        while (stream.Length - at > 20)
        {
            int body = stream.IndexOf('|', at + 12) + 1;
            int length = int.Parse(stream.AsSpan()[(at + 12)..(body - 1)], null);
            if (body + length + 7 > stream.Length)
                break;
            string message = stream[at..(body + length + 7)];
            Assert.Equal(Frame(stream.Substring(body, length)), message);
            messages.Add(new Wire(message));
            at += message.Length;
        }

        stream = stream[at..];
        return messages;
    }

    /// <summary>Parses and validates as a QuickFIX/n session does. It throws at a fault.</summary>
    public static QuickFix.Message Validate(string text, DataDictionary dictionary)
    {
        string raw = text.Replace('|', '\u0001');
        var message = new QuickFix.Message();
        message.FromString(raw, true, dictionary, dictionary, _factory);
        DataDictionary.Validate(message, dictionary, dictionary, "FIX.4.4", message.Type());
        return message;
    }

    public IEnumerable<string> All(int tag)
    {
        string name = tag.ToString((IFormatProvider)null);
        return Fields.Where(field => field.Tag == name).Select(field => field.Value);
    }

    /// <summary>Some of its fields, as "150=F|32=100". Those that it lacks are left out.</summary>
    public string Show(params int[] tags) =>
        string.Join('|', tags.Where(tag => this[tag] is not null).Select(tag => $"{tag}={this[tag]}"));

    public string Without(params int[] tags) =>
        string.Join(
            '|',
            Fields
                .Where(field => !int.TryParse(field.Tag, out int tag) || !tags.Contains(tag))
                .Select(field => $"{field.Tag}={field.Value}")
        );

    public override string ToString() => text;
}

internal static class WireAssertions
{
    /// <summary>Asserts that these are all the messages, and that each has the fields given for it.</summary>
    public static void Are(this IEnumerable<Wire> messages, params string[] expected)
    {
        var actual = messages.Select(
            (message, i) =>
                i < expected.Length
                    ? message.Show([.. new Wire(expected[i]).Fields.Select(field => int.Parse(field.Tag, null))])
                    : message.ToString()
        );
        Assert.Equal(string.Join('\n', expected), string.Join('\n', actual));
    }

    /// <summary>The code of the first answer.</summary>
    public static string Code(this IReadOnlyList<Wire> messages) => messages[0].Code;
}
