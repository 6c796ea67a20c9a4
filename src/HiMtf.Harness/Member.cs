using System.Collections.Concurrent;
using System.Threading.Channels;
using QuickFix;
using QuickFix.Fields;
using QuickFix.Logger;
using QuickFix.Store;
using QuickFix.Transport;

namespace HiMtf.Harness;

/// <summary>
/// A member firm's engine: a real QuickFIX/n initiator, with the stock dictionary and all of its validation on.
/// </summary>
internal sealed class Member : IApplication, IAsyncDisposable
{
    // The venue says nothing to a stranger, unless its Logon has this in RawData(96). The line break makes a web
    // server, such as the admin port's, close at once where it would wait for the end of a line.
    private const string ExplainRefusal = "explain-refusal\n";

    private static int _instances;

    private readonly MemberOptions _options;
    private readonly SessionID _id;
    private readonly Intermediates _intermediates = new();
    private readonly SocketInitiator _initiator;
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("himtf-member-");
    private readonly Channel<Message> _received = Channel.CreateUnbounded<Message>();
    private readonly ConcurrentQueue<string> _rejectsSent = new();
    private volatile TaskCompletionSource _loggedOn = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile TaskCompletionSource? _loggedOut;
    private int _lastId;
    private volatile bool _hasLoggedOn;
    private string? _seqNumOfLastReset;

    private Member(MemberOptions options)
    {
        string dictionary = Path.Combine(_folder.FullName, "FIX44.xml");
        using (var stock = MemberOptions.OpenStockDictionary())
        using (var file = File.Create(dictionary))
            stock.CopyTo(file);

        // QuickFIX/n keeps one table of sessions for the process. The qualifier, which is never sent, keeps ours apart.
        _options = options;
        _id = new SessionID("FIX.4.4", options.CompId, options.VenueCompId, $"{Interlocked.Increment(ref _instances)}");
        var settings = options.ToSettings(_id, dictionary);
        IMessageStoreFactory store = options.StorePath is null
            ? new MemoryStoreFactory()
            : new FileStoreFactory(settings);
        _initiator = new SocketInitiator(
            this,
            store,
            settings,
            options.AsksWhyRefused ? new ConnectionFaultLog(OnConnectionFault) : new NullLogFactory(),
            new DefaultMessageFactory([typeof(QuickFix.FIX44.MessageFactory).Assembly])
        );
    }

    public string CompId => _options.CompId;

    /// <summary>Each session Reject that this engine has sent: the venue's faults.</summary>
    public IReadOnlyCollection<string> RejectsSent => _rejectsSent;

    /// <summary>The text of the venue's last Logout.</summary>
    public string? LogoutText { get; private set; }

    /// <summary>
    /// Completes when the session is logged on. After a disconnection, the engine logs on again by itself.
    /// </summary>
    public Task LoggedOn => _loggedOn.Task.WaitAsync(_options.Timeout);

    /// <summary>Application messages, the venue's Rejects, and the Heartbeats that answer a TestRequest.</summary>
    public ChannelReader<Message> Received => _received.Reader;

    /// <exception cref="TimeoutException">The venue did not let it in.</exception>
    public static async Task<Member> LogOnAsync(MemberOptions options)
    {
        var member = new Member(options);
        if (options.AuthorityPath is { } authority)
            await member._intermediates.FetchAsync(options.Host, options.Port, authority, options.Timeout);
        try
        {
            member._initiator.Start();
            await member.LoggedOn;
            return member;
        }
        catch (LogonRefusedException)
        {
            await member.DisposeAsync();
            throw;
        }
        catch (TimeoutException)
        {
            await member.DisposeAsync();
            string cause = member.LogoutText ?? "check that the venue is running; its log names the cause of a refusal";
            throw new TimeoutException($"{options.CompId} could not log on to {options.Host}:{options.Port}: {cause}.");
        }
    }

    public string NextId() => $"{CompId}-{Interlocked.Increment(ref _lastId)}";

    /// <summary>While the session is down, the message is stored and reaches the venue as a resend.</summary>
    public void Send(Message message)
    {
        try
        {
            Session.SendToTarget(message, _id);
        }
        catch (IOException e) when (e.InnerException is System.Net.Sockets.SocketException)
        {
            // The line broke just now. QuickFIX/n stores a message before it writes it.
        }
    }

    public Task<Message> ReceiveAsync() => Received.ReadAsync().AsTask().WaitAsync(_options.Timeout);

    /// <summary>
    /// All that the venue has to say so far. It answers in order, so the answer to a TestRequest marks the end.
    /// </summary>
    public async Task<List<Message>> DrainAsync()
    {
        string marker = NextId();
        Send(new QuickFix.FIX44.TestRequest(new TestReqID(marker)));
        List<Message> messages = [];
        while (true)
        {
            var message = await ReceiveAsync();
            if (message.Field(Tags.TestReqID) == marker)
                return messages;
            if (message.Type() != MsgType.HEARTBEAT)
                messages.Add(message);
        }
    }

    /// <summary>Sends a message and returns all that follows from it.</summary>
    public Task<List<Message>> AskAsync(Message message)
    {
        Send(message);
        return DrainAsync();
    }

    /// <summary>Logs out, and stays out until <see cref="LogOnAgainAsync"/>.</summary>
    public Task LogOutAsync()
    {
        _loggedOut = new(TaskCreationOptions.RunContinuationsAsynchronously);
        Session.LookupSession(_id)!.Logout();
        return _loggedOut.Task.WaitAsync(_options.Timeout);
    }

    public Task LogOnAgainAsync()
    {
        Session.LookupSession(_id)!.Logon();
        return LoggedOn;
    }

    public async ValueTask DisposeAsync()
    {
        // Stopping waits for the logout handshake, on the calling thread.
        await Task.Factory.StartNew(() => _initiator.Stop(force: !_hasLoggedOn), TaskCreationOptions.LongRunning);
        _initiator.Dispose();
        _intermediates.Dispose();
        _folder.Delete(recursive: true);
    }

    void IApplication.ToAdmin(Message message, SessionID sessionID)
    {
        if (message.Type() == MsgType.REJECT && !RejectsPassedGapFill(message))
            _rejectsSent.Enqueue(message.ConstructString().Replace('\u0001', '|'));
        if (message.Type() == MsgType.LOGON && _options.AsksWhyRefused)
            message.With(new RawDataLength(ExplainRefusal.Length), new RawData(ExplainRefusal));
        if (message.Type() != MsgType.LOGON || _options.Password is null)
            return;
        message.SetField(new Username(CompId));
        message.SetField(new Password(_options.Password));
    }

    void IApplication.FromAdmin(Message message, SessionID sessionID)
    {
        if (message.Type() == MsgType.LOGOUT)
            LogoutText = message.Field(Tags.Text);
        if (message.Type() == MsgType.SEQUENCE_RESET)
            _seqNumOfLastReset = message.Field(Tags.MsgSeqNum);
        bool answersTestRequest = message.Type() == MsgType.HEARTBEAT && message.IsSetField(Tags.TestReqID);
        if (message.Type() == MsgType.REJECT || answersTestRequest)
            _received.Writer.TryWrite(message);
    }

    void IApplication.FromApp(Message message, SessionID sessionID) => _received.Writer.TryWrite(message);

    void IApplication.OnLogon(SessionID sessionID)
    {
        _hasLoggedOn = true;
        _loggedOn.TrySetResult();
    }

    void IApplication.OnLogout(SessionID sessionID)
    {
        if (_loggedOn.Task.IsCompletedSuccessfully)
            _loggedOn = new(TaskCreationOptions.RunContinuationsAsynchronously);
        else if (_options.AsksWhyRefused)
            _loggedOn.TrySetException(new LogonRefusedException(LogoutText ?? LogonRefusedException.NoReason));
        _loggedOut?.TrySetResult();
    }

    void IApplication.ToApp(Message message, SessionID sessionID) { }

    void IApplication.OnCreate(SessionID sessionID) { }

    // QuickFIX/n rejects a gap fill that its queue of later messages has passed, where FIX says to ignore it.
    // Unlike one that is in sequence, such a gap fill is never handed to the application.
    private bool RejectsPassedGapFill(Message reject) =>
        reject.Field(Tags.RefMsgType) == MsgType.SEQUENCE_RESET
        && reject.Field(Tags.SessionRejectReason) == $"{SessionRejectReason.VALUE_IS_INCORRECT}"
        && reject.Field(Tags.RefSeqNum) != _seqNumOfLastReset;

    private void OnConnectionFault(string fault)
    {
        string what = _options.Settings.ContainsKey("SSLEnable") ? "TLS" : "the connection";
        _loggedOn.TrySetException(new LogonRefusedException($"{what} failed: {fault}"));
    }
}
