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

    /// <summary>Null while a reset may or may not have happened.</summary>
    public int? NextOut => _isResetting ? null : _nextOut;

    public bool IsLoggedOn { get; private set; }

    public SimBook Book { get; } = new();

    /// <summary>Each report, with where the journal stood when the connection that first brought it was made.</summary>
    public Dictionary<string, long> Reports { get; } = [];

    /// <summary>The same with every repeat.</summary>
    public List<Wire> Received { get; } = [];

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
            Reset();
        else
            Write("A", _nextOut++, $"98=0|108=0|{(random.Next(3) == 0 ? $"789={_nextIn}|" : "")}");
    }

    /// <summary>Starts the numbers again, on a new connection or in the middle of one.</summary>
    public void Reset()
    {
        (_isResetting, IsLoggedOn) = (true, false);
        Renumber(nextOut: 1, nextIn: 1);
        Write("A", _nextOut++, "98=0|108=0|141=Y|");
    }

    /// <summary>Takes the numbers that it has agreed with the operator.</summary>
    public void Renumber(int nextOut, int nextIn)
    {
        (_nextOut, _nextIn, _gapEnd) = (nextOut, nextIn, 0);
        _contentBySeqNum.Clear();
        ForgetRequests();
    }

    /// <summary>It will fill a gap where it would have resent them.</summary>
    public void ForgetRequests() => _sent.Clear();

    /// <summary>The program dies with messages that its host has taken, and that it has yet to look at.</summary>
    public void Crash()
    {
        Link?.Read();
        if (_isLoggingOut)
            Link?.Break();
        Drop();
    }

    public void Drop()
    {
        Link?.Drop(lostBytes: random.Next(2) * random.Next(300));
        (Link, IsLoggedOn) = (null, false);
    }

    public void Send(string type, string fields)
    {
        if (type is not ("1" or "2" or "5"))
        {
            _sent[_nextOut] = (type, fields, Wire.Stamp(venue.Clock.GetUtcNow()));
            Book.NoteRequest(new Wire($"35={type}|{fields}"), venue.Clock);
        }

        Write(type, _nextOut++, fields);
        (IsLoggedOn, _isLoggingOut) = (type != "5", type == "5");
    }

    /// <summary>Sends a request as a repeat under a new number, as an engine does that has lost its place.</summary>
    public void SendAgain(Wire request, DateTimeOffset firstSent)
    {
        string fields = $"{request.Without(35)}|";
        _sent[_nextOut] = (request.Type, fields, Wire.Stamp(firstSent));
        Write(request.Type, _nextOut++, $"43=Y|122={Wire.Stamp(firstSent)}|{fields}");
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
        FixConditions.Check(message);

        // What is still on its way under the old numbers is thrown away.
        if (_isResetting && message[141] != "Y")
            return;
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
        if (message.Type == "1" && !_isLoggingOut)
            Write("0", _nextOut++, $"112={message[112]}|");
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
        Received.Add(report);
        string content = report.Content();
        Assert.True(
            _contentBySeqNum.TryAdd(report.SeqNum, content) || _contentBySeqNum[report.SeqNum] == content,
            $"Message {report.SeqNum} to {compId} has changed: {report}"
        );

        // A quote that is sent twice may be refused twice, in the same words and the same millisecond.
        bool refusesRepeat = report[297] == "5" && Book.Repeated.Contains(report[117]);
        if (Reports.TryAdd(content, _connectedAt))
            Book.NoteReport(report, venue.Clock);
        else if (!refusesRepeat)
            Assert.True(report[43] == "Y" || report[97] == "Y", $"{compId} got a report twice with no flag: {report}");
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
