namespace HiMtf.Tests;

/// <summary>
/// A member's FIX engine that does its own part of recovery, and notices if the venue does not do its part.
/// </summary>
internal sealed class SimEngine(TestVenue venue, string compId, Random random)
{
    private readonly Dictionary<int, (string Type, string Fields, string Time)> _sent = [];
    private readonly Dictionary<int, string> _contentBySeqNum = [];
    private string _stream = "";
    private int _nextOut = 1,
        _nextIn = 1,
        _gapEnd;
    private long _connectedAt;
    private bool _isResetting,
        _isLoggingOut;

    public string CompId => compId;

    public SimLink Link { get; private set; }

    public bool IsLoggedOn { get; private set; }

    /// <summary>Each report, with where the journal stood when the connection that first brought it was made.</summary>
    public Dictionary<string, long> Reports { get; } = [];

    public List<Wire> Rfes { get; } = [];

    /// <summary>The TestReqID of the last Heartbeat that came in sequence.</summary>
    public string Echo { get; private set; }

    public void Connect(bool reset)
    {
        Link = venue.Network.Connect();
        _stream = "";
        _gapEnd = 0;
        IsLoggedOn = false;
        _isLoggingOut = false;
        _connectedAt = venue.CommittedPosition;
        Link.Capacity = random.Next(3) == 0 ? 700 : 1 << 20;

        // A reset that got no answer may or may not have happened, so it is asked for again.
        _isResetting |= reset;
        if (_isResetting)
        {
            (_nextOut, _nextIn) = (1, 1);
            _sent.Clear();
            _contentBySeqNum.Clear();
        }

        string recovery = "";
        if (_isResetting)
            recovery = "141=Y|";
        else if (random.Next(3) == 0)
            recovery = $"789={_nextIn}|";
        Write("A", _nextOut++, $"98=0|108=0|{recovery}");
    }

    public void Drop()
    {
        Link?.Drop(lostBytes: random.Next(2) * random.Next(300));
        (Link, IsLoggedOn) = (null, false);
    }

    public void Send(string type, string fields)
    {
        if (type is not ("1" or "2" or "5"))
            _sent[_nextOut] = (type, fields, Wire.Stamp(venue.Clock.GetUtcNow()));
        Write(type, _nextOut++, fields);
        (IsLoggedOn, _isLoggingOut) = (type != "5", type == "5");
    }

    public void Read(int most = int.MaxValue)
    {
        if (Link is null)
            return;
        _stream += Wire.Text(Link.Read(most));
        Wire.Take(ref _stream).ForEach(Handle);
        if (Link.HasEnded)
            Drop();
    }

    private void Handle(Wire message)
    {
        Assert.True(
            message.Type is not ("3" or "j") && message[58]?.Contains("too", StringComparison.Ordinal) != true,
            $"{compId} was refused: {message}"
        );
        Assert.True(
            message.SeqNum >= _nextIn || message[43] == "Y",
            $"{compId} expected {_nextIn}, so the venue has used a number twice: {message}"
        );
        if (message.Type is "8" or "9" or "AI" or "b" or "r")
            Keep(message);
        if (message.Type == "R")
            Rfes.Add(message);
        if (message.Type == "A")
            (IsLoggedOn, _isResetting) = (true, false);
        if (message.Type == "5" && !_isLoggingOut)
            Send("5", "");
        if (message.Type == "2" || (message.Type == "A" && message[789] is not null))
            Resend(int.Parse(message[7] ?? message[789], null));

        if (message.SeqNum <= _nextIn)
        {
            _nextIn = Math.Max(_nextIn, message.Type == "4" ? int.Parse(message[36], null) : message.SeqNum + 1);
            Echo = message[112] ?? Echo;
        }
        else if (_nextIn > _gapEnd)
        {
            _gapEnd = message.SeqNum;
            if (message[789] is null && !_isLoggingOut)
                Write("2", _nextOut++, $"7={_nextIn}|16=0|");
        }
    }

    private void Keep(Wire report)
    {
        string content = report.Content();
        Assert.True(
            _contentBySeqNum.TryAdd(report.SeqNum, content) || _contentBySeqNum[report.SeqNum] == content,
            $"Message {report.SeqNum} to {compId} has changed: {report}"
        );
        Assert.True(
            Reports.TryAdd(content, _connectedAt) || report[43] == "Y" || report[97] == "Y",
            $"{compId} got a report twice with no flag: {report}"
        );
    }

    private void Resend(int from)
    {
        for (int seqNum = from; seqNum < _nextOut && !_isLoggingOut; seqNum++)
        {
            var (type, fields, time) = _sent.GetValueOrDefault(
                seqNum,
                ("4", $"36={seqNum + 1}|123=Y|", Wire.Stamp(venue.Clock.GetUtcNow()))
            );
            string original = new[] { time, Wire.Stamp(venue.Clock.GetUtcNow()) }.Min(StringComparer.Ordinal);
            Write(type, seqNum, $"43=Y|122={original}|{fields}");
        }
    }

    private void Write(string type, int seqNum, string fields) =>
        Link.Write(
            Wire.Bytes(
                Wire.Frame(
                    $"35={type}|34={seqNum}|49={compId}|56=HIMTF|52={Wire.Stamp(venue.Clock.GetUtcNow())}|{fields}"
                )
            )
        );
}
